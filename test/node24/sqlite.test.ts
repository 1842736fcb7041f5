import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { setTimeout as sleep } from 'node:timers/promises';
import { sqliteStore } from 'express-luminate-sso';
import { afterTest } from '../support/cleanup';
import { scratchFolder } from '../support/scratch';
import { sqlStoreContract } from '../support/sql-store-contract';
import { storeContract } from '../support/store-contract';
import { twoProcessContract } from '../support/two-processes';

let path, database;

function open() {
  const opened = new DatabaseSync(path);
  afterTest(() => opened.close());
  return opened;
}

beforeEach(() => {
  path = join(scratchFolder(), 'site.db');
  database = open();
});

describe('sqliteStore', () => {
  storeContract(() => sqliteStore({ database }));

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

  test("a rollback of the app's own transaction takes none of its writes along", async () => {
    const store = sqliteStore({ database });
    database.exec('BEGIN');
    const calls = Promise.all([store.get('absent'), store.set('key', '1', 60)]);
    database.exec('ROLLBACK');
    await calls;
    expect(await store.get('key')).toBe('1');
  });
});

describe('SQLite, with two processes', () =>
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
  }));
