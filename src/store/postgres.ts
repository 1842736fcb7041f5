import { z } from 'zod';
import { LuminateSsoError, nameFailure } from '../errors';
import { aFunction, checkOptions, optionsObject } from '../options/check';
import { batchedGet, quoted, SWEEP_ROWS, tableName, type Row } from './sql';
import type { LuminateSsoStore } from './store';

/**
 * Options of {@link postgresStore}.
 *
 * @example
 * const options: PostgresStoreOptions = { query: (text, values) => pool.query(text, values) };
 */
export interface PostgresStoreOptions {
  /** Runs one statement outside any transaction, and resolves as `pg`'s `query` does. */
  query: (text: string, values: unknown[]) => PromiseLike<{ rows: unknown[] }>;
  /** Created if need be, and may name a schema. Default `'luminate_sso'`. */
  table?: string | undefined;
}

const schema = optionsObject({
  query: aFunction<PostgresStoreOptions['query']>(),
  table: tableName('schema.table'),
});

const result = z.object({ rows: z.array(z.object({ key: z.string(), value: z.string() })) });

const UNDEFINED_TABLE = '42P01';

/**
 * A store in PostgreSQL, through the client that you already have.
 *
 * @example
 * luminateSso({ store: postgresStore({ query: (text, values) => pool.query(text, values) }) });
 */
export function postgresStore(options: PostgresStoreOptions): LuminateSsoStore {
  const { query, table } = checkOptions('postgresStore', schema, options);
  const sql = statementsFor(quoted(table));

  /** The table is made only when it proves missing, so a role that may not create one works too. */
  async function run(text: string, values: unknown[]) {
    try {
      return rowsOf(await query(text, values));
    } catch (error) {
      if (nameFailure(error) !== UNDEFINED_TABLE) throw error;
      await query(sql.create, []);
      return rowsOf(await query(text, values));
    }
  }

  return {
    get: batchedGet((keys) => run(sql.get, [keys])),
    async set(...entry) {
      await run(sql.set, entry);
    },
    add: async (...entry) => (await run(sql.add, entry)).length === 1,
  };
}

/** Times are by the database's clock, which is the same for every instance. */
function statementsFor(table: string) {
  // The sweep skips rows that others hold, so it can neither wait nor deadlock.
  const upsert = `WITH swept AS (
      DELETE FROM ${table} WHERE key IN (
        SELECT key FROM ${table} WHERE expires_at <= now() AND key <> $1
        LIMIT ${SWEEP_ROWS} FOR UPDATE SKIP LOCKED))
    INSERT INTO ${table} AS entry (key, value, expires_at)
    VALUES ($1, $2, now() + make_interval(secs => $3))
    ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`;
  return {
    get: `SELECT key, value FROM ${table} WHERE key = ANY($1) AND expires_at > now()`,
    set: upsert,
    add: `${upsert} WHERE entry.expires_at <= now() RETURNING key, value`,
    // `IF NOT EXISTS` would still fail when two instances create the table at the same moment.
    create: `DO $$ BEGIN
        CREATE TABLE ${table}
          (key text PRIMARY KEY, value text NOT NULL, expires_at timestamptz NOT NULL);
        CREATE INDEX ON ${table} (expires_at);
      EXCEPTION WHEN duplicate_table OR duplicate_object OR unique_violation THEN NULL;
      END $$`,
  };
}

/** A `query` that returns nothing must not pass for "no revocation found". */
function rowsOf(answer: unknown): Row[] {
  const rows = result.safeParse(answer).data?.rows;
  if (rows) return rows;
  throw new LuminateSsoError(
    'store_unavailable',
    "query did not resolve to { rows }. Return the promise that your client's query gives.",
  );
}
