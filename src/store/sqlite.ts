import { setTimeout as sleep } from 'node:timers/promises';
import { LuminateSsoError } from '../errors';
import { LIMITS } from '../limits';
import { checkOptions, optionsObject, withMethods } from '../options/check';
import { isBusy } from './failure';
import { batchedGet, quoted, SWEEP_ROWS, tableName, type Row } from './sql';
import type { LuminateSsoStore } from './store';

const LOCK_TIMEOUT = 'PRAGMA busy_timeout';

type Value = string | number;

interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): {
    all(...values: Value[]): unknown[];
    run(...values: Value[]): { changes: number | bigint };
  };
  /** `node:sqlite` and better-sqlite3 have different names for this. */
  readonly isTransaction?: boolean;
  readonly inTransaction?: boolean;
}

/** Options of {@link sqliteStore}. */
export interface SqliteStoreOptions {
  /** A `DatabaseSync` from `node:sqlite`, or anything with its `exec` and `prepare`. */
  database: Database;
  /** Created if need be. Default `'luminate_sso'`. */
  table?: string | undefined;
}

const schema = optionsObject({
  database: withMethods<Database>(
    ['exec', 'prepare'],
    "must be an open database, such as new DatabaseSync('site.db')",
  ).refine(
    answersAtOnce,
    'must answer at once, which the sqlite3 package does not: use node:sqlite or better-sqlite3',
  ),
  table: tableName('table'),
});

/**
 * A store in a SQLite file. It outlasts a restart, and processes on one machine can share it.
 *
 * @throws `invalid_options` for a wrong option.
 * @example
 * luminateSso({ store: sqliteStore({ database: new DatabaseSync('site.db') }) });
 */
export function sqliteStore(options: SqliteStoreOptions): LuminateSsoStore {
  const { database, table } = checkOptions('sqliteStore', schema, options);
  let statements: Statements | undefined;

  /** The table is made when it is first needed, and again if it has been dropped since. */
  function run<T>(isWrite: boolean, work: (prepared: Statements) => T): Promise<T> {
    return whenFree(database, () => {
      // A rollback of the app's own transaction would undo a logout, or the creation of our table.
      if ((isWrite || !statements) && isInTransaction(database)) throw new Busy();
      const wasPrepared = statements !== undefined;
      try {
        return work((statements ??= prepare(database, table)));
      } catch (error) {
        if (!wasPrepared || !String(error).includes('no such table')) throw error;
        statements = undefined;
        throw new Busy();
      }
    });
  }

  function write(kind: 'set' | 'add', key: string, value: string, ttlSeconds: number) {
    return run(true, ({ sweep, add, set }) => {
      const now = Date.now();
      const row = [key, value, now + ttlSeconds * 1000];
      sweep.run(now);
      return kind === 'add' ? add.run(...row, now) : set.run(...row);
    });
  }

  return {
    get: batchedGet((keys) =>
      run(false, ({ get }) => get.all(JSON.stringify(keys), Date.now()).map(toRow)),
    ),
    async set(...entry) {
      await write('set', ...entry);
    },
    add: async (...entry) => Number((await write('add', ...entry)).changes) === 1,
  };
}

type Statements = Record<'get' | 'set' | 'add' | 'sweep', ReturnType<Database['prepare']>>;

function prepare(database: Database, name: string): Statements {
  const table = quoted(name);
  database.exec(`
    CREATE TABLE IF NOT EXISTS ${table}
      (key TEXT PRIMARY KEY, value TEXT NOT NULL, expires_at INTEGER NOT NULL) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS ${quoted(`${name}_expires_at`)} ON ${table} (expires_at)`);
  const upsert = `INSERT INTO ${table} (key, value, expires_at) VALUES (?, ?, ?)
    ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`;
  return {
    get: database.prepare(`SELECT key, value FROM ${table}
      WHERE key IN (SELECT wanted.value FROM json_each(?) AS wanted) AND expires_at > ?`),
    set: database.prepare(upsert),
    add: database.prepare(`${upsert} WHERE expires_at <= ?`),
    sweep: database.prepare(`DELETE FROM ${table}
      WHERE key IN (SELECT key FROM ${table} WHERE expires_at <= ? ORDER BY expires_at LIMIT ${SWEEP_ROWS})`),
  };
}

/** Columns are read by position, because a connection can be set to give each row as an array. */
function toRow(row: unknown): Row {
  const [key, value] = Object.values(row as object) as [string, string];
  return { key, value };
}

function isInTransaction({ isTransaction, inTransaction }: Database): boolean {
  return isTransaction === true || inTransaction === true;
}

/**
 * An error that says the database is busy. `whenFree` tries again after it, until its time runs
 * out.
 */
class Busy extends LuminateSsoError {
  constructor() {
    super(
      'store_unavailable',
      'The SQLite database stayed locked, or inside a transaction. If its file is on a network disk, move it to a local one.',
    );
  }
}

function answersAtOnce(database: Database): boolean {
  try {
    return Array.isArray((database.prepare(LOCK_TIMEOUT) as Partial<Statements['get']>).all?.());
  } catch {
    // The app may not have opened the database yet. If it is unfit, its first use will say so.
    return true;
  }
}

/** SQLite's own wait for a lock stops the whole process, so it is off while our statements run. */
function withoutBlocking<T>(database: Database, work: () => T): T {
  const [row] = database.prepare(LOCK_TIMEOUT).all();
  const ms = Number(Object.values(row ?? {})[0]);
  if (!ms) return work();
  database.exec(`${LOCK_TIMEOUT} = 0`);
  try {
    return work();
  } finally {
    database.exec(`${LOCK_TIMEOUT} = ${ms}`);
  }
}

/** Waits for a lock while the process goes on with other work. */
async function whenFree<T>(database: Database, work: () => T): Promise<T> {
  const giveUpAt = performance.now() + LIMITS.sqliteLockMs;
  for (;;) {
    try {
      return withoutBlocking(database, work);
    } catch (error) {
      if (!(error instanceof Busy) && !isBusy(error)) throw error;
      if (performance.now() > giveUpAt) throw new Busy();
    }
    // The pause is random, so that two processes do not keep trying at the same moment.
    await sleep(1 + 20 * Math.random());
  }
}
