import { readFileSync } from 'node:fs';
import { connect as dial, createServer } from 'node:net';
import { postgresStore } from 'express-luminate-sso';
import { Pool } from 'pg';
import postgresJs from 'postgres';
import { Sequelize } from 'sequelize';
import { afterTest } from '../support/cleanup';
import { stopClock } from '../support/clock';
import { snippet } from '../support/manual';
import { scratchFolder } from '../support/scratch';
import { eventually, freePort } from '../support/servers';
import { MEMBER, startSite } from '../support/site';
import { sqlStoreContract } from '../support/sql-store-contract';
import { storeContract } from '../support/store-contract';
import { expectLossToSignOut } from '../support/store-loss';
import { twoProcessContract } from '../support/two-processes';
import { createPostgres } from './postgres-server';

let postgres, query;

const MANUAL = readFileSync('docs/deployment.md', 'utf8');

const MANUAL_SQL = snippet('docs/deployment.md', 'GRANT SELECT');

function connect(url, options = {}) {
  const pool = new Pool({ connectionString: url, ...options }).on('error', () => {});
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

  test.each(['DROP TABLE', 'TRUNCATE'])('%s signs everybody out', (verb) =>
    expectLossToSignOut(
      () => postgresStore({ query }),
      async () => void (await query(`${verb} luminate_sso`)),
    ),
  );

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

function throughSequelize(url, options = { type: 'SELECT' }) {
  const sequelize = new Sequelize(url, { logging: false });
  afterTest(() => sequelize.close());
  return (text, bind) => sequelize.query(text, { bind, ...options });
}

function throughPostgresJs(url, options = {}) {
  const sql = postgresJs(url, options);
  afterTest(() => sql.end());
  return (text, values) => sql.unsafe(text, values);
}

const throughPostgresJsWithoutTypes = (url) => throughPostgresJs(url, { fetch_types: false });

describe.each([throughSequelize, throughPostgresJs, throughPostgresJsWithoutTypes])(
  '%p',
  (through) => storeContract(() => postgresStore({ query: through(postgres.url) })),
);

const messageOf = async (query, table?) =>
  (await startSite({ store: postgresStore({ query, table }) })).sso
    .revokeSessions(MEMBER)
    .catch(({ message }) => message);

test.each([connect, throughSequelize, throughPostgresJs])(
  'through %p, a failure names its cause and no secret',
  async (through) => {
    await query('CREATE ROLE limited LOGIN; CREATE TABLE taken (id int)');
    const url = postgres.url.replace('test@', 'test:hunter2@');
    const messages = [
      await messageOf(through(url.replace('test:', 'limited:'))),
      await messageOf(through(url.replace('test:', 'nobody:'))),
      await messageOf(through(url), 'absent.sso'),
      await messageOf(through(url), 'taken'),
      await messageOf(through(url.replace(/:\d+\//, `:${await freePort()}/`))),
    ];
    expect(messages).toEqual([
      'The store failed (42501): its role may not use or create the table, or the keys.',
      'The store failed (28000): the database refused its login.',
      'The store failed (3F000): the database, schema or table does not exist.',
      'The store failed (42703): a table of that name has other columns.',
      'The store failed (ECONNREFUSED): the database cannot be reached.',
    ]);
  },
);

test('an answer in another shape gets the line to write', async () => {
  expect(await messageOf(throughSequelize(postgres.url, {}))).toContain("type: 'SELECT'");
});

test.each([
  ['that we make', () => postgresStore({ query }).get('key')],
  ["of the manual's SQL", () => query(`CREATE ROLE my_app; ${MANUAL_SQL}`)],
])('default privileges do not open the table %s', async (_name, create) => {
  await query(
    'CREATE ROLE "Anon" LOGIN; ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO "Anon", PUBLIC',
  );
  await create();
  await postgresStore({ query }).set('key', '1', 60);
  const anon = connect(postgres.url.replace('test@', 'Anon@'));
  for (const verb of ['SELECT * FROM', 'DELETE FROM', 'TRUNCATE']) {
    await expect(anon(`${verb} luminate_sso`)).rejects.toMatchObject({ code: '42501' });
  }
});

describe("the manual's SQL, on a table that da94a5d made,", () => {
  const as = (role) => connect(postgres.url.replace('test@', `${role}@`));
  beforeEach(() =>
    query(`CREATE ROLE anon LOGIN; CREATE ROLE other LOGIN;
      ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO PUBLIC, anon;
      CREATE TABLE luminate_sso (key text PRIMARY KEY, value text NOT NULL, expires_at timestamptz NOT NULL);
      CREATE INDEX ON luminate_sso (expires_at)`),
  );

  test('closes it to others and keeps the app working, however often it is run', async () => {
    await query('CREATE ROLE my_app LOGIN');
    const store = postgresStore({ query: as('my_app') });
    await store.set('old', '1', 60);
    for (let round = 0; round < 2; round++) await query(MANUAL_SQL);
    expect([await store.get('old'), await store.add('new', '1', 60)]).toEqual(['1', true]);
    await expect(as('anon')('DELETE FROM luminate_sso')).rejects.toMatchObject({ code: '42501' });
    expect((await query("SELECT FROM pg_indexes WHERE tablename = 'luminate_sso'")).rowCount).toBe(
      2,
    );
  });

  test("changes nothing if the role's name is wrong", async () => {
    await expect(query(MANUAL_SQL)).rejects.toThrow('"my_app" does not exist');
    expect(await postgresStore({ query: as('other') }).add('key', '1', 60)).toBe(true);
  });
});

test("a second login can use the store's table after the manual's GRANT", async () => {
  await query(`CREATE ROLE my_app; CREATE ROLE second LOGIN IN ROLE my_app;
    ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO my_app`);
  await postgresStore({ query }).set('key', '1', 60);
  const second = postgresStore({ query: connect(postgres.url.replace('test@', 'second@')) });
  await expect(second.get('key')).rejects.toMatchObject({ code: '42501' });
  await query(/^GRANT .*/m.exec(MANUAL_SQL)[0]);
  expect(await second.get('key')).toBe('1');
});

test('row level security that hides the table opens no guard, and a policy mends it', async () => {
  await postgresStore({ query }).set('key', '1', 60);
  await query(`CREATE ROLE app LOGIN; GRANT ALL ON luminate_sso TO app;
    ALTER TABLE luminate_sso ENABLE ROW LEVEL SECURITY`);
  const store = postgresStore({ query: connect(postgres.url.replace('test@', 'app@')) });
  await expect(store.get('key')).rejects.toThrow('Row level security hides');
  await query('CREATE POLICY app ON luminate_sso TO app USING (true)');
  expect([await store.get('key'), await store.get('absent')]).toEqual(['1', undefined]);
});

test('the sweep uses its index, though the statistics are old', async () => {
  const counted = jest.fn(query);
  await postgresStore({ query: counted }).set('key', '1', 60);
  await query(`INSERT INTO luminate_sso SELECT n, '1', now() - interval '1 s' FROM generate_series(1, 20000) n;
    ANALYZE luminate_sso; UPDATE luminate_sso SET expires_at = now() + interval '1 day'`);
  const [text, values] = counted.mock.lastCall;
  expect(JSON.stringify((await query(`EXPLAIN ${text}`, values)).rows)).not.toContain('Seq Scan');
});

test("the manual's pool recovers after the database has gone silent", async () => {
  // A connection that was open during the silence never speaks again.
  const sockets = new Set();
  let isSilent = false;
  const relay = createServer((socket) => {
    sockets.add(socket.on('error', () => {}));
    if (isSilent) return;
    const upstream = dial(new URL(postgres.url).port, '127.0.0.1').on('error', () => {});
    sockets.add(upstream);
    socket.pipe(upstream).pipe(socket);
  });
  const port = await freePort();
  relay.listen(port, '127.0.0.1');
  const timeouts = [...MANUAL.matchAll(/(connectionTimeoutMillis|query_timeout): (\d+)/g)];
  const options = Object.fromEntries(timeouts.map(([, name, ms]) => [name, Number(ms)]));
  const pooled = connect(postgres.url.replace(/:\d+\//, `:${port}/`), { ...options, max: 2 });
  afterTest(() => (relay.close(), sockets.forEach((socket) => socket.destroy())));
  const site = await startSite({ store: postgresStore({ query: pooled }) });
  const visitor = await site.signedIn();

  isSilent = true;
  for (const socket of sockets) socket.unpipe();
  for (let count = 0; count < 3; count++) {
    await eventually(async () => expect((await visitor.send('/members')).status).toBe(503));
  }
  isSilent = false;
  await eventually(async () => expect((await visitor.send('/members')).status).toBe(200));
});

describe('PostgreSQL, with two processes', () =>
  twoProcessContract({
    openStore: require.resolve('./open-store'),
    settingsOf: () => ({ url: postgres.url }),
    outages: [['killed and restarted', () => postgres.kill(), () => postgres.start()]],
  }));

test('lost connections cost only the page that met them', async () => {
  const clock = stopClock();
  let isLosing = false;
  const losing = (text, values) =>
    isLosing ? query('SELECT pg_terminate_backend(pg_backend_pid())') : query(text, values);
  const visitor = await (await startSite({ store: postgresStore({ query: losing }) })).signedIn();
  for (isLosing of [true, false, true, false]) {
    clock.advance(1);
    expect((await visitor.send('/about')).json.user).toEqual(isLosing ? null : { consId: MEMBER });
  }
});
