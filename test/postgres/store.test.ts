import { postgresStore } from 'express-luminate-sso';
import { Pool } from 'pg';
import { afterTest } from '../support/cleanup';
import { scratchFolder } from '../support/scratch';
import { freePort } from '../support/servers';
import { sqlStoreContract } from '../support/sql-store-contract';
import { storeContract } from '../support/store-contract';
import { twoProcessContract } from '../support/two-processes';
import { createPostgres } from './postgres-server';

let postgres, query;

function connect(url) {
  const pool = new Pool({ connectionString: url }).on('error', () => {});
  afterTest(() => pool.end());
  return (text, values?) => pool.query(text, values);
}

beforeEach(async () => {
  postgres = createPostgres(scratchFolder(), await freePort());
  await postgres.start();
  afterTest(() => postgres.kill());
  query = connect(postgres.url);
});

describe('postgresStore', () => {
  storeContract(() => postgresStore({ query }));

  sqlStoreContract({
    createStore: (table) => postgresStore({ query, table }),
    countRows: async (table) =>
      Number((await query(`SELECT count(*) FROM "${table}"`)).rows[0].count),
  });

  test('a role that may not create tables can use one that is there, in any schema', async () => {
    await query(
      'CREATE SCHEMA app; CREATE ROLE limited LOGIN; GRANT USAGE ON SCHEMA app TO limited',
    );
    await postgresStore({ query, table: 'app.sso' }).set('key', 'value', 60);
    await query('GRANT SELECT, INSERT, UPDATE, DELETE ON app.sso TO limited');
    const limited = connect(postgres.url.replace('test@', 'limited@'));
    const store = postgresStore({ query: limited, table: 'app.sso' });
    expect([await store.get('key'), await store.add('new', '1', 60)]).toEqual(['value', true]);
  });

  test('simultaneous reads share one query, and each gets its own answer', async () => {
    const counted = jest.fn(query);
    const store = postgresStore({ query: counted });
    await store.set('a', '1', 60);
    await store.set('b"{,}', '2', 60);
    counted.mockClear();
    const answers = await Promise.all(['b"{,}', 'absent', 'a'].map((key) => store.get(key)));
    expect([answers, counted.mock.calls.length]).toEqual([['2', undefined, '1'], 1]);
  });
});

describe('PostgreSQL, with two processes', () =>
  twoProcessContract({
    openStore: require.resolve('./open-store'),
    settingsOf: () => ({ url: postgres.url }),
    outages: [['killed and restarted', () => postgres.kill(), () => postgres.start()]],
  }));
