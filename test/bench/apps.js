// Each app serves the same route. /sign-in/:id gives a peer's session cookie.
const { mkdtempSync } = require('node:fs');
const { join } = require('node:path');
const express = require(process.env.BENCH_EXPRESS ?? 'express');

const SECRET = 'a-benchmark-secret-of-more-than-32-characters';
const OPTIONS = {
  luminateUrl: 'http://127.0.0.1:9/site',
  apiKey: 'key',
  apiSecret: 'a-benchmark-api-secret-value',
  baseUrl: 'https://members.example.org',
  sessionSecret: SECRET,
};

// Every store gets the same id, so that it takes the issuer's sessions.
const STORE_ID = ['store', 'benchmark.0', 86_400];

const hello = (idOf) => (req, res) => res.send(`Hello ${idOf(req)}`);
const guard = (idOf) => (req, res, next) => (idOf(req) ? next() : res.sendStatus(401));

function ours(options, folder = '../..') {
  const sso = require(folder).luminateSso({ ...OPTIONS, ...options });
  return express()
    .use(sso)
    .get(
      '/members',
      sso.requireLogin(),
      hello((req) => req.luminate.user.consId),
    );
}

async function withStore(store) {
  await store.set(...STORE_ID);
  return ours({ store });
}

/** The default store, as a quiet site has it or with this many more entries. */
function withDefaultStore(entries = 0) {
  const { defaultFolder } = require('../../dist/io/default-place');
  process.env.TMPDIR = mkdtempSync(join(process.env.TMPDIR, 'app-'));
  const store = require('../..').fileStore({ folder: defaultFolder(OPTIONS.luminateUrl) });
  store.set(...STORE_ID);
  for (let count = 0; count < entries; count++) store.set(`session:${count}`, '1', 3600);
  return ours();
}

function peer(middleware, idOf, signIn, requireLogin = guard(idOf)) {
  return express()
    .use(middleware)
    .get('/members', requireLogin, hello(idOf))
    .get('/sign-in/:id', async (req, res) => {
      await signIn(req, req.params.id);
      res.end();
    });
}

const APPS = {
  bare: () =>
    express().get(
      '/members',
      hello(() => '1000001'),
    ),

  // The least that `app.use(sso)` and a guard could cost: two middleware, and the same header.
  floor: () =>
    express()
      .use((_req, _res, next) => next())
      .get(
        '/members',
        (_req, res, next) => (res.setHeader('Cache-Control', 'private, no-store'), next()),
        hello(() => '1000001'),
      ),

  // Express with our one trick and none of our checks: the fair measure of what the checks cost.
  settled() {
    const { settleShape } = require('../../dist/web/http/settle-shape');
    return express()
      .use((req, res, next) => (settleShape(req), settleShape(res), next()))
      .get(
        '/members',
        hello(() => '1000001'),
      );
  },

  ours: () => withDefaultStore(),
  memory: () => withStore(require('../..').memoryStore()),
  '5k-entries': () => withDefaultStore(5000),
  '50k-entries': () => withDefaultStore(50_000),

  previous: ({ previousFolder }) => ours({}, previousFolder),

  unsettled() {
    require('../../dist/web/http/settle-shape').settleShape = () => {};
    return withDefaultStore();
  },

  unguarded: () =>
    express()
      .use(require('../..').luminateSso(OPTIONS))
      .get(
        '/members',
        hello(() => '1000001'),
      ),

  async redis({ redisUrl }) {
    const client = await require('redis').createClient({ url: redisUrl }).connect();
    const sendCommand = (command) => client.sendCommand(command);
    return withStore(require('../..').redisStore({ sendCommand }));
  },

  sqlite({ sqlitePath }) {
    const database = new (require('node:sqlite').DatabaseSync)(sqlitePath);
    return withStore(require('../..').sqliteStore({ database }));
  },

  postgres({ postgresUrl }) {
    const pool = new (require('pg').Pool)({ connectionString: postgresUrl });
    const query = (text, values) => pool.query(text, values);
    return withStore(require('../..').postgresStore({ query }));
  },

  // Signs in many people quickly. With its clock ahead, their cookies are not due for renewal:
  // wrk ignores Set-Cookie, so with many sessions every request would be a renewal.
  issuer({ clockAheadMs }) {
    const now = Date.now;
    Date.now = () => now() + clockAheadMs;
    const store = require('../..').memoryStore({ maxEntries: 1_000_000 });
    store.set(...STORE_ID);
    return ours({ store });
  },

  'cookie-session': () =>
    peer(
      require('cookie-session')({ keys: [SECRET] }),
      (req) => req.session.id,
      (req, id) => (req.session.id = id),
    ),

  passport() {
    const passport = require('passport');
    passport.serializeUser((user, done) => done(null, user.id));
    passport.deserializeUser((id, done) => done(null, { id }));
    return peer(
      [
        require('express-session')({ secret: SECRET, resave: false, saveUninitialized: false }),
        passport.session(),
      ],
      (req) => req.user?.id,
      (req, id) => new Promise((resolve) => req.login({ id }, resolve)),
    );
  },

  'iron-session'() {
    const { getIronSession } = require('iron-session');
    const middleware = async (req, res, next) => {
      req.session = await getIronSession(req, res, { password: SECRET, cookieName: 'session' });
      next();
    };
    return peer(
      middleware,
      (req) => req.session.id,
      (req, id) => Object.assign(req.session, { id }).save(),
    );
  },

  'express-openid-connect'() {
    const { auth, requiresAuth } = require('express-openid-connect');
    const part = (json) => Buffer.from(JSON.stringify(json)).toString('base64url');
    const middleware = auth({
      authRequired: false,
      issuerBaseURL: 'https://127.0.0.1:9',
      baseURL: 'http://127.0.0.1',
      clientID: 'benchmark',
      secret: SECRET,
    });
    const signIn = (req, sub) =>
      (req.appSession.id_token = `${part({ alg: 'RS256' })}.${part({ sub })}.c2ln`);
    return peer(middleware, (req) => req.oidc.user.sub, signIn, requiresAuth());
  },
};

module.exports = { APPS, OPTIONS };
