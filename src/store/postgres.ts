import { z } from 'zod';
import { LuminateSsoError } from '../errors';
import { aFunction, checkOptions, optionsObject } from '../options/check';
import { batchedGet, quoted, SWEEP_ROWS, tableName, type Row } from './sql';
import type { LuminateSsoStore } from './store';

/** Options of {@link postgresStore}. */
export interface PostgresStoreOptions {
  /** Runs one statement outside any transaction, and resolves to its rows or to `{ rows }`. */
  query: (text: string, values: unknown[]) => PromiseLike<{ rows: unknown[] } | readonly unknown[]>;
  /** Created if need be, and may name a schema. Default `'luminate_sso'`. */
  table?: string | undefined;
}

const schema = optionsObject({
  query: aFunction<PostgresStoreOptions['query']>(),
  table: tableName('schema.table'),
});

const rows = z.array(z.object({ key: z.string(), value: z.string().nullable() }));
const result = z.union([rows, z.object({ rows }).transform((answer) => answer.rows)]);

/**
 * A store in PostgreSQL, through the client that you already have.
 *
 * @throws `invalid_options` for a wrong option.
 * @example
 * luminateSso({ store: postgresStore({ query: (text, values) => pool.query(text, values) }) });
 */
export function postgresStore(options: PostgresStoreOptions): LuminateSsoStore {
  const { query, table } = checkOptions('postgresStore', schema, options);
  const sql = statementsFor(quoted(table));

  /**
   * Runs a statement. After any failure it creates the table if that is missing, and tries once
   * more, because each driver reports a missing table in another way.
   */
  async function run(text: string, values: unknown[]) {
    let answer;
    try {
      answer = await query(text, values);
    } catch {
      await query(sql.createIfMissing, []);
      answer = await query(text, values);
    }
    return rowsOf(answer);
  }

  return {
    get: batchedGet((keys) => run(sql.get, [JSON.stringify(keys)])),
    async set(...entry) {
      await run(sql.set, entry);
    },
    add: async (...entry) => (await run(sql.add, entry)).length === 1,
  };
}

/** Times are by the database's clock, which is the same for every instance. */
function statementsFor(table: string) {
  // The sweep skips rows that others hold, so it can neither wait nor deadlock. Its order
  // makes the planner use the index, however old the statistics are.
  const upsert = `WITH swept AS (
      DELETE FROM ${table} WHERE key IN (
        SELECT key FROM ${table} WHERE expires_at <= now() AND key <> $1
        ORDER BY expires_at LIMIT ${SWEEP_ROWS} FOR UPDATE SKIP LOCKED))
    INSERT INTO ${table} AS entry (key, value, expires_at)
    VALUES ($1, $2, now() + make_interval(secs => $3))
    ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`;
  return {
    // The keys travel as JSON text, since not every client can send an array. The row with no value
    // shows that row level security hides the table, which would otherwise look like no revocation.
    get: `SELECT key, value FROM ${table}
      WHERE key = ANY(ARRAY(SELECT json_array_elements_text($1::text::json))) AND expires_at > now()
      UNION ALL SELECT '', NULL WHERE row_security_active('${table}') AND NOT EXISTS (SELECT FROM ${table})`,
    set: upsert,
    add: `${upsert} WHERE entry.expires_at <= now() RETURNING key, value`,
    // The block is in single quotes and not `$$`, which some clients rewrite.
    createIfMissing: `DO '${creationOf(table).replaceAll("'", "''")}'`,
  };
}

/**
 * The block that creates the table. Default privileges may open a new table to other roles, such as
 * a public API's, so it takes those away. It catches the duplicate errors itself, because `IF NOT
 * EXISTS` fails when two instances create the table at the same moment.
 */
function creationOf(table: string): string {
  return `DECLARE who text; BEGIN
      IF to_regclass('${table}') IS NOT NULL THEN RETURN; END IF;
      CREATE TABLE ${table}
        (key text PRIMARY KEY, value text NOT NULL, expires_at timestamptz NOT NULL);
      CREATE INDEX ON ${table} (expires_at);
      FOR who IN SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl) WHERE oid = to_regclass('${table}') AND grantee <> relowner
      LOOP EXECUTE 'REVOKE ALL ON ${table} FROM ' || who; END LOOP;
    EXCEPTION WHEN duplicate_table OR duplicate_object OR unique_violation THEN NULL;
    END`;
}

/** A `query` that returns nothing must not pass for "no revocation found". */
function rowsOf(answer: unknown): Row[] {
  const found = result.safeParse(answer).data;
  if (found?.every((row): row is Row => row.value !== null)) return found;
  throw new LuminateSsoError(
    'store_unavailable',
    found
      ? "Row level security hides the store's table from this role. Connect as its owner, or give the role a policy."
      : "query did not resolve to { rows } or to an array of rows. Return your client's promise, as in (text, values) => pool.query(text, values). With Sequelize, pass { bind: values, type: 'SELECT' }.",
  );
}
