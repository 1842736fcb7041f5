// The rows of the benchmark that are not a rate: requests for each journey, and the cost of a write.
const express = require('express');
const { luminateSso, postgresStore, sqliteStore } = require('../..');
const { startSimulator } = require('../../dist/testing');
const { Visitor } = require('../support/visitor');

const WRITES = 500;
const SIZES = [100_000, 1_000_000];

async function requestsBy(options) {
  const luminate = await startSimulator();
  const app = express();
  const server = await new Promise((resolve) => {
    const listening = app.listen(0, '127.0.0.1', () => resolve(listening));
  });
  const baseUrl = `http://127.0.0.1:${server.address().port}`;
  const sso = luminateSso({ ...luminate.options, baseUrl, ...options, onEvent() {} });
  if (options.bridgePage) luminate.addBridgePage(options.bridgePage, baseUrl);
  app
    .use(sso)
    .use('/members', sso.requireLogin(), (_req, res) => res.end())
    .use((_req, res) => res.end());

  const [known, unknown] = [new Visitor(baseUrl), new Visitor(baseUrl)];
  known.jar(luminate.url).set(...luminate.logIn('1002').split('='));
  await known.open('/members');
  await unknown.submit(await unknown.open('/members'), {
    user_name: 'member',
    password: 'demo-member',
  });
  if (!(await known.user()) || !(await unknown.user())) throw new Error('A sign-in failed');
  // Less the one request that has just asked who is signed in.
  const [silent, withPassword] = [known, unknown].map(
    ({ history }) => history.splice(0).length - 1,
  );
  await known.open('/auth/logout', { method: 'POST' });
  return {
    'silent sign-in': silent,
    'with a password': withPassword,
    'sign-out': known.history.length,
  };
}

async function medianWriteMs(store) {
  const times = [];
  for (let count = 0; count < WRITES; count++) {
    const start = performance.now();
    await store.set(`session:${Math.random()}`, '1', 3600);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[WRITES / 2].toFixed(2);
}

/** Its statistics still show a tenth of the rows as expired, which tempts a planner to scan. */
async function postgresWrites(url, size) {
  const pool = new (require('pg').Pool)({ connectionString: url });
  const table = `writes_${size}`;
  const store = postgresStore({ query: (text, values) => pool.query(text, values), table });
  await store.get('makes the table');
  await pool.query(`ALTER TABLE ${table} SET (autovacuum_enabled = false);
    INSERT INTO ${table} SELECT md5(n::text), '1', now() + (n % 10) * interval '1 hour'
      FROM generate_series(1, ${size}) n;
    ANALYZE ${table};
    DELETE FROM ${table} WHERE expires_at <= now();
    INSERT INTO ${table} SELECT md5('more' || n), '1', now() + interval '1 day'
      FROM generate_series(1, ${size / 10}) n`);
  await pool.query(`VACUUM ${table}`);
  return medianWriteMs(store).finally(() => pool.end());
}

async function sqliteWrites(path, size) {
  const database = new (require('node:sqlite').DatabaseSync)(`${path}-${size}`);
  const store = sqliteStore({ database });
  await store.get('makes the table');
  database.exec(`WITH RECURSIVE row(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM row WHERE n < ${size})
    INSERT INTO luminate_sso SELECT hex(randomblob(16)), '1', ${Date.now() + 3_600_000} + n FROM row`);
  return medianWriteMs(store);
}

async function reportCounts({ postgresUrl, sqlitePath }) {
  console.log('Requests, from the first to the page at the end');
  console.table({
    POST: await requestsBy({}),
    GET: await requestsBy({ loginTestMethod: 'GET' }),
    'bridge page': await requestsBy({ bridgePage: 'partner_sign_in' }),
  });
  const rows = {};
  for (const size of SIZES) {
    rows[`${size} rows`] = {
      postgres: await postgresWrites(postgresUrl, size),
      ...(sqlitePath && { sqlite: await sqliteWrites(sqlitePath, size) }),
    };
  }
  console.log(`Milliseconds for a write, the median of ${WRITES}`);
  console.table(rows);
}

module.exports = { reportCounts };
