import express from 'express';
import {
  luminateSso,
  LuminateSsoError,
  memoryStore,
  postgresStore,
  redisStore,
  sqliteStore,
} from 'express-luminate-sso';
import request from 'supertest';
import { OFFLINE_OPTIONS } from '../../support/site';

const create = (options) => luminateSso({ ...OFFLINE_OPTIONS, ...options });

async function loginTestUrl(sso) {
  const { headers } = await request(express().use(sso)).get('/auth/login');
  return new URL(headers.location);
}

test.each([
  [{ luminateUrl: undefined }, 'luminateUrl is missing: pass it, or set LUMINATE_URL'],
  [{ luminateUrl: 'secure2.convio.net/org/site' }, 'luminateUrl must be a full URL'],
  [{ luminateUrl: 'http://secure2.convio.net/org/site' }, 'luminateUrl must start with https://'],
  [
    { luminateUrl: 'https://secure2.convio.net' },
    "luminateUrl lacks your organisation's short name",
  ],
  [{ luminateUrl: 'https://me:pw@example.org/site' }, 'luminateUrl must not hold a user name'],
  [{ luminateUrl: 'https://secure2.convio.net/site/UserLogin' }, 'lacks your organisation'],
  [{ luminateUrl: 'https://www2.example.org/goto/jane' }, 'luminateUrl is a page outside /site'],
  [{ luminateUrl: 'https://www2.example.org/donate' }, 'luminateUrl is a page outside /site'],
  [{ apiKey: '  ' }, 'apiKey is missing'],
  [{ apiKey: 5 }, 'apiKey must be a string'],
  [{ apiKey: '"quoted"' }, 'apiKey is wrapped in quotes'],
  [{ apiSecret: 'zero\u200bwidth' }, 'apiSecret holds a line break or an invisible character'],
  [{ apiSecret: OFFLINE_OPTIONS.apiKey }, 'apiSecret equals apiKey'],
  [{ apiSecret: ['another', ` ${OFFLINE_OPTIONS.apiKey}`] }, 'apiSecret equals apiKey'],
  [{ apiSecret: [] }, 'apiSecret must be a string'],
  [{ apiSecret: ['one', undefined] }, 'apiSecret is missing'],
  [{ baseUrl: 'http://localhost.evil.test' }, 'baseUrl must start with https://'],
  [{ baseUrl: 'https://example.org/?x=1' }, 'baseUrl must have no query'],
  [{ sessionSecret: 'x'.repeat(31) }, 'sessionSecret must have 32 characters or more'],
  [
    { sessionSecret: 'x'.repeat(32), apiSecret: 'x'.repeat(32) },
    'sessionSecret equals apiKey or apiSecret',
  ],
  [{ loginTestMethod: 'PUT' }, "loginTestMethod must be 'POST' or 'GET'"],
  [{ replayWindowSeconds: 0 }, 'replayWindowSeconds must be a whole number from 1 to 300'],
  [{ replayWindowSeconds: 301 }, 'replayWindowSeconds must be a whole number from 1 to 300'],
  [{ replayWindowSeconds: '10' }, 'replayWindowSeconds must be a whole number'],
  [{ identityProof: 'none' }, "identityProof must be 'signature' or 'back-channel'"],
  [{ loginPage: 'https://evil.test' }, "loginPage must be 'hosted' or a path"],
  [{ loginPage: '/auth/login' }, "loginPage is one of the middleware's own routes"],
  [{ routePrefix: '/' }, 'routePrefix must be a path'],
  [
    { session: { idle: 5 } },
    'session has no option "idle": choose from idleSeconds, absoluteSeconds',
  ],
  [{ session: { cookieName: 'a;b' } }, 'session.cookieName must be up to 64 letters'],
  [{ revalidate: true }, 'revalidate must be an object, with any of everySeconds, onOutage'],
  [{ revalidate: {} }, 'revalidate.everySeconds must be a whole number'],
  [{ serverApi: { loginName: 'x' } }, 'serverApi.loginPassword is missing'],
  [{ store: { sendCommand() {} } }, 'store must have get, set and add'],
  [{ dispatcher: 'http://proxy' }, 'dispatcher must be an undici dispatcher'],
  [{ onLogin: 'yes' }, 'onLogin must be a function'],
  [{ onError: 'yes' }, 'onError must be a function, or an object'],
  [{ onError: null }, 'onError must be a function, or an object'],
  [{ onError: { proof_spent: 'yes' } }, 'onError.proof_spent must be a function'],
  [{ onError: { loginRefused() {} } }, 'did you mean "login_refused"?'],
  [{ onError: { 403() {} } }, 'onError has no option "403"'],
  [{ baseURL: 'x' }, 'has no option "baseURL": did you mean "baseUrl"?'],
])('%j is refused at start-up', (options, message) => {
  expect(() => create(options)).toThrow(message);
  expect(() => create(options)).toThrow(LuminateSsoError);
});

test('every problem is listed at once', () => {
  expect(() => luminateSso()).toThrow(
    /LUMINATE_URL.*LUMINATE_API_KEY.*LUMINATE_API_SECRET.*LUMINATE_BASE_URL.*LUMINATE_SESSION_SECRET/s,
  );
});

test.each([
  [() => create().requireLogin({ groups: ['1013'] }), 'needs the server API'],
  [() => create().requireLogin({ groups: [] }), 'groups is empty'],
  [() => create().requireLogin({ groups: undefined }), 'groups must be a list'],
  [() => create().requireLogin({ groups: ['Board'] }), 'not a name'],
  [() => create().requireLogin({ group: ['1'] }), 'has no option "group"'],
  [
    () => create().detectLogin({ recheckSeconds: 1 }),
    'recheckSeconds must be a whole number from 10',
  ],
  [() => create().requireLogin({ groupsMaxAgeSeconds: 60 }), 'needs the server API'],
  [() => create().requireLogin({ paths: '/members' }), 'paths must be a list'],
  [() => create().requireLogin({ paths: [] }), 'paths is empty'],
  ...['members', '/members/*', '/a/:id', '/a?b', '/a/../b', '/%zz', '/a ', 'https://a.test/b'].map(
    (path) => [() => create().requireLogin({ paths: [path] }), 'paths must hold plain paths'],
  ),
  [() => create().requireLogin({ allow: undefined }), 'allow must be a function'],
  [() => create().detectLogin({ skipWhileDown: 'yes' }), 'skipWhileDown must be true or false'],
  [() => create().requireLogin({ groups: [1], groupsMaxAgeSeconds: 0 }), 'must be a whole number'],
  [() => create({ serverApi: true }), /LUMINATE_SERVER_LOGIN_NAME.*LUMINATE_SERVER_PASSWORD/s],
  [() => sqliteStore({ database: 'site.db' }), 'database must be an open database'],
  // As the sqlite3 package does, this gives the statement back, and the rows to a callback.
  [
    () => sqliteStore({ database: { exec() {}, prepare: () => ({ all: () => ({}) }) } }),
    'use node:sqlite or better-sqlite3',
  ],
  [() => postgresStore({}), 'query must be a function'],
  [() => redisStore({}), 'sendCommand must be a function'],
  [() => memoryStore({ maxEntries: 0 }), 'maxEntries must be a whole number'],
  [() => luminateSso(null), 'must be an object'],
])('%s throws', (call, message) => {
  expect(call).toThrow(message);
});

test.each(['', 'a b', 'a"b', 'a;--', '1st', 'a.b.c', 'é', 'x'.repeat(64), 'sqlite_x', 5])(
  'the table name %j is refused at start-up',
  (table) => {
    const database = { exec() {}, prepare() {} };
    expect(() => sqliteStore({ database, table })).toThrow('table must');
    expect(() => postgresStore({ query() {}, table })).toThrow('table must');
  },
);

test.each([
  ['luminateSso', () => luminateSso],
  ['requireLogin', () => create().requireLogin],
  ['detectLogin', () => create().detectLogin],
])('%s used without the call is noticed', async (name, factory) => {
  const app = express().use(factory(), (error, _req, res, next) =>
    error ? res.send(error.message) : next(),
  );
  expect((await request(app).get('/')).text).toContain(`Write ${name}() instead`);
});

describe('settings as people paste them', () => {
  test.each([
    ' https://secure2.convio.net/org/site\r\n',
    '\uFEFFhttps://secure2.convio.net/org/site\u00a0',
    'https://secure2.convio.net/org/site/',
    'https://secure2.convio.net/org/site/CRConsAPI?method=loginTest&v=1.0',
    'https://secure2.convio.net/org/site/SPageServer/;jsessionid=1?pagename=home#top',
    'https://secure2.convio.net/org/admin/AdminLogin',
    'https://secure2.convio.net/org',
    'https://secure2.convio.net/org/walk/index.html',
    'https://secure2.convio.net/org/walk/site/map.html',
    'HTTPS://SECURE2.convio.net:443/org/',
  ])('luminateUrl %j', async (luminateUrl) => {
    const url = await loginTestUrl(create({ luminateUrl, loginTestMethod: 'GET' }));
    expect(url.origin + url.pathname).toBe('https://secure2.convio.net/org/site/CRConsAPI');
  });

  test.each([
    ['https://give.example.org', 'https://give.example.org/site/CRConsAPI'],
    ['https://secure3.convio.net/siteaid', 'https://secure3.convio.net/siteaid/site/CRConsAPI'],
  ])('luminateUrl %s', async (luminateUrl, endpoint) => {
    expect((await loginTestUrl(create({ luminateUrl, loginTestMethod: 'GET' }))).href).toContain(
      `${endpoint}?`,
    );
  });

  test('variables from a .env saved on Windows, and options over them', async () => {
    jest.replaceProperty(process, 'env', {
      '\uFEFFLUMINATE_URL': 'https://secure2.convio.net/org/site\r',
      '  \nLUMINATE_API_KEY': 'from-environment\r',
      LUMINATE_API_SECRET: `${OFFLINE_OPTIONS.apiSecret}\r`,
      LUMINATE_BASE_URL: 'https://members.example.org/\r',
      LUMINATE_SESSION_SECRET: `${OFFLINE_OPTIONS.sessionSecret}\r`,
    });
    const { searchParams } = await loginTestUrl(
      luminateSso({ loginTestMethod: 'GET', apiKey: undefined }),
    );
    expect(searchParams.get('api_key')).toBe('from-environment');
    expect(searchParams.get('success_redirect')).toMatch(
      /^https:\/\/members\.example\.org\/auth\/callback\?/,
    );
    const given = await loginTestUrl(luminateSso({ loginTestMethod: 'GET', apiKey: 'given' }));
    expect(given.searchParams.get('api_key')).toBe('given');
  });
});

describe('warnings', () => {
  const warnings = () => console.warn.mock.calls.flat();

  test('a short API secret', () => {
    create({ apiSecret: 'x'.repeat(20) });
    expect(warnings()).toEqual([]);
    create({ apiSecret: ['x'.repeat(20), 'x'.repeat(19)] });
    expect(warnings()).toEqual([expect.stringContaining('short_api_secret')]);
  });

  test('none about the store, even in production', async () => {
    jest.replaceProperty(process, 'env', { NODE_ENV: 'production' });
    await loginTestUrl(create());
    expect(warnings()).toEqual([]);
  });
});
