import { chmodSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import BetterSqlite from 'better-sqlite3';
import { sqliteStore } from 'express-luminate-sso';
import { afterTest } from '../support/cleanup';
import { run } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { eventually } from '../support/servers';
import { OFFLINE_OPTIONS, startSite } from '../support/site';
import { sqlStoreContract } from '../support/sql-store-contract';
import { storeContract } from '../support/store-contract';
import { expectLossToSignOut } from '../support/store-loss';
import { twoProcessContract } from '../support/two-processes';

let path, database, Driver;

function open() {
  const opened = new Driver(path);
  afterTest(() => opened.close());
  return opened;
}

/** The start of a program that has an `sso` on the test's file. */
const scriptOn = (driver) => `
  const { luminateSso, sqliteStore } = require('./dist');
  const Driver = ${driver === DatabaseSync ? "require('node:sqlite').DatabaseSync" : "require('./test/node24/node_modules/better-sqlite3')"};
  const store = sqliteStore({ database: new Driver(${JSON.stringify(path)}) });
  const sso = luminateSso({ ...${JSON.stringify(OFFLINE_OPTIONS)}, store });`;

function openBeforeEach(driver) {
  beforeEach(() => {
    Driver = driver;
    path = join(scratchFolder(), 'site.db');
    database = open();
  });
}

describe.each([
  ['node:sqlite', DatabaseSync],
  ['better-sqlite3', BetterSqlite],
])('sqliteStore on %s', (_name, driver) => {
  openBeforeEach(driver);
  storeContract(() => sqliteStore({ database }));

  test('a sign-out that meets a long lock is written once the lock has gone', async () => {
    const site = await startSite({ store: sqliteStore({ database }) });
    const visitor = await site.signedIn();
    const other = open();
    other.exec('BEGIN EXCLUSIVE');
    await visitor.post('/auth/logout', {});
    other.exec('COMMIT');
    expect(site.eventsOf('error')).toMatchObject([{ code: 'store_unavailable' }]);
    const entries = other.prepare("SELECT key FROM luminate_sso WHERE key LIKE 'session:%'");
    await eventually(() => expect(entries.all()).toHaveLength(1));
  });

  test('a file that is deleted under the app is named as the cause', async () => {
    const { sso } = await startSite({ store: sqliteStore({ database }) });
    await sso.revokeSessions('1');
    rmSync(path);
    await expect(sso.revokeSessions('2')).rejects.toThrow('was deleted or moved');
  });

  test('a file that is deleted before a restart signs everybody out', () => {
    const connect = () => sqliteStore({ database: open() });
    return expectLossToSignOut(connect, () => (rmSync(path), connect()));
  });

  test('a table that is dropped signs everybody out', () =>
    expectLossToSignOut(
      () => sqliteStore({ database: open() }),
      () => void database.exec('DROP TABLE luminate_sso'),
    ));

  test('a folder that cannot be written is named as the cause', async () => {
    await sqliteStore({ database }).set('key', '1', 60);
    chmodSync(path, 0o666);
    chmodSync(dirname(path), 0o555);
    afterTest(() => chmodSync(dirname(path), 0o700));
    // Root may write anywhere, so the program gives that up once it has loaded its code.
    const program = `${scriptOn(driver)}
      if (process.getuid() === 0) process.setuid(65534);
      sso.revokeSessions(1).catch(({ message }) => console.log(message));`;
    expect((await run(process.execPath, ['-e', program])).stdout).toContain(
      "the file's folder cannot be written",
    );
  });

  test('a limit on file size is named as the cause', async () => {
    const program = `${scriptOn(driver)}
      store.add('store', 'in use', 60);
      const fill = (id) => sso.revokeSessions(id).then(() => id < 5000 && fill(id + 1));
      fill(1).catch(({ message }) => console.log(message));`;
    const { stdout } = await run('/bin/sh', [
      '-c',
      'ulimit -f 40 && exec "$0" -e "$1"',
      process.execPath,
      program,
    ]);
    expect(stdout).toContain('limit on file size');
  });

  sqlStoreContract({
    createStore: (table) => sqliteStore({ database: open(), table }),
    countRows: (table) => database.prepare(`SELECT count(*) AS n FROM "${table}"`).get().n,
  });

  test("it waits for another connection's lock, from its very first call", async () => {
    database.exec('BEGIN EXCLUSIVE');
    const store = sqliteStore({ database: open() });
    const calls = Promise.all([store.add('key', '1', 60), store.get('absent')]);
    await sleep(200);
    database.exec('COMMIT');
    expect(await calls).toEqual([true, undefined]);
  });

  test("it does not sit out the app's own lock timeout, and leaves that as it was", async () => {
    const own = open();
    own.exec('PRAGMA busy_timeout = 600000');
    const store = sqliteStore({ database: own });
    database.exec('BEGIN EXCLUSIVE');
    // Were the process to stand still in here, the next line would never run.
    const written = store.add('key', '1', 60);
    database.exec('COMMIT');
    expect(await written).toBe(true);
    expect(own.prepare('PRAGMA busy_timeout').get().timeout).toBe(600_000);
  });

  test('it waits while the app is in the middle of reading rows', async () => {
    const store = sqliteStore({ database });
    const rows = database.prepare('SELECT 1 UNION SELECT 2').iterate();
    rows.next();
    const written = store.add('key', '1', 60);
    rows.return();
    expect(await written).toBe(true);
  });

  test('a table that is dropped is made again, for a read or a write', async () => {
    const store = sqliteStore({ database });
    await store.set('key', '1', 60);
    open().exec('DROP TABLE luminate_sso');
    expect(await store.get('key')).toBeUndefined();
    database.exec('DROP TABLE luminate_sso');
    expect([await store.add('key', '2', 60), await store.get('key')]).toEqual([true, '2']);
  });

  test('a failure names its cause', async () => {
    database.exec('PRAGMA query_only = ON');
    const { sso } = await startSite({ store: sqliteStore({ database }) });
    await expect(sso.revokeSessions('1')).rejects.toThrow('the database is read-only');
  });

  test("a rollback of the app's own transaction takes none of its writes along", async () => {
    const store = sqliteStore({ database });
    database.exec('BEGIN');
    const calls = Promise.all([store.get('absent'), store.set('key', '1', 60)]);
    database.exec('ROLLBACK');
    await calls;
    expect(await store.get('key')).toBe('1');
  });
});

test('a connection that gives rows as arrays still sees a revocation', async () => {
  const database = new DatabaseSync(':memory:', { returnArrays: true });
  afterTest(() => database.close());
  const site = await startSite({ store: sqliteStore({ database }) });
  const visitor = await site.signedIn();
  await site.sso.revokeSessions('1001');
  expect((await visitor.send('/members')).status).toBe(302);
});

test("with a connection of its own, it sees a revocation during the app's unfinished read", async () => {
  [Driver, path] = [DatabaseSync, join(scratchFolder(), 'site.db')];
  const apps = open();
  apps.exec('PRAGMA journal_mode = WAL; CREATE TABLE gifts (n); INSERT INTO gifts VALUES (1), (2)');
  const [ours, others] = [open(), open()].map((database) => sqliteStore({ database }));
  expect(await ours.get('key')).toBeUndefined();
  const rows = apps.prepare('SELECT n FROM gifts').iterate();
  rows.next();
  await others.set('key', '1', 60);
  expect(await ours.get('key')).toBe('1');
  rows.return();
});

describe('SQLite, with two processes', () => {
  openBeforeEach(DatabaseSync);
  twoProcessContract({
    openStore: require.resolve('./open-store'),
    settingsOf: () => ({ path }),
    outages: [
      [
        'locked and released',
        () => database.exec('BEGIN EXCLUSIVE'),
        () => database.exec('COMMIT'),
      ],
    ],
  });
});
