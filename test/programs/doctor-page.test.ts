// `doctor --page`, on sites that are sound and on sites that leak. test/nginx has those behind nginx.
import { createServer, request } from 'node:http';
import apicache from 'apicache';
import express from 'express';
import { memoryStore } from 'express-luminate-sso';
import { allVariables, cli } from '../support/doctor';
import { snippet } from '../support/manual';
import { edit, startProgram } from '../support/manual-programs';
import { ALL_PASS, doctorOnPage, expectFailure, expectPass } from '../support/page-doctor';
import { folderWith } from '../support/scratch';
import { addSlashByRedirect, freePort, listen, serve } from '../support/servers';
import { BARE_SITE, BRIDGE, startLuminate, startSite } from '../support/site';

const FILE = '/members/minutes.pdf';
const TRUSTEE = { LUMINATE_TEST_USER_NAME: 'trustee', LUMINATE_TEST_PASSWORD: 'demo-trustee' };
const NO_ACCOUNT = { LUMINATE_TEST_USER_NAME: '', LUMINATE_TEST_PASSWORD: '' };
const files = (content = 'the secret minutes') =>
  express.static(folderWith({ [FILE.slice(1)]: content }));
const guarded = (app, sso) => app.use(sso).use('/members', sso.requireLogin()).use(files());
const start = (options = {}, more = {}) => startSite(options, { routes: guarded, ...more });

/** A proxy that takes its instances in turn, and may `change` a request or its answer's headers. */
async function behindProxy({ options = () => ({}), count = 1, change = {}, routes = guarded }) {
  const luminate = await startLuminate();
  const [sites, paths] = [[], []];
  const url = await serve((req, res) => {
    const { port } = sites[paths.push(req.url) % sites.length];
    const sent = { port, method: req.method, path: req.url, headers: req.headers };
    change.request?.(sent);
    const onward = request(sent, (answer) => {
      change.answer?.(answer.headers);
      answer.pipe(res.writeHead(answer.statusCode, answer.headers));
    });
    req.pipe(onward);
  });
  while (sites.length < count) {
    sites.push(await startSite({ baseUrl: url, ...options(sites.length) }, { luminate, routes }));
  }
  return { url, luminate, sites, paths };
}

describe('it passes', () => {
  test.each([1, 2])("the README's program on %i workers", async (workers) => {
    const { url, env } = await startProgram({
      'workers.mjs': `import cluster from 'node:cluster';
        if (cluster.isWorker) await import('./app.mjs');
        else for (let count = 0; count < ${workers}; count++) cluster.fork();`,
      'app.mjs': edit(snippet('README.md', 'app.listen'), '3000', 'process.env.PORT'),
    });
    const account = { LUMINATE_TEST_USER_NAME: 'member', LUMINATE_TEST_PASSWORD: 'demo-member' };
    expectPass(await doctorOnPage({ url }, '/members', { env: { ...env, ...account } }));
  });

  test.each([
    [{ loginTestMethod: 'GET' }, { refusedVerb: 'POST' }],
    [{ loginTestMethod: 'GET' }, { returnsViaOtherHost: true, extraRedirect: true }],
    [{ identityProof: 'back-channel' }, { unfilledPlaceholders: 'proof' }],
    [BRIDGE, { ...BARE_SITE, unfilledPlaceholders: 'all' }],
    [{ bridgePage: 'another_name' }, {}],
    [{ loginPage: 'hosted' }, {}],
    [{ loginPage: '/login' }, {}],
  ])('a site with %j, on a Luminate with %j', async (options, switches) => {
    expectPass(await doctorOnPage(await start(options, { switches }), FILE));
  });

  test('a site below a base path, with a prefix of its own', async () => {
    const site = await behindProxy({ count: 0 });
    const routes = (app, sso) => app.use('/app', guarded(express.Router(), sso));
    const url = `${site.url}/app`;
    const inner = await start(
      { baseUrl: url, routePrefix: '/sso' },
      { luminate: site.luminate, routes },
    );
    site.sites.push(inner);
    const flags = ['--route-prefix', '/sso'];
    expectPass(await doctorOnPage({ ...site, url }, `/app${FILE}`, { flags }));
    expectFailure(
      await doctorOnPage({ ...site, url }, `/app${FILE}`),
      /\/app\/sso, and not.*--route-prefix/,
    );
  });

  test('a proxy that adds a slash', async () => {
    const routes = (app, sso) =>
      app
        .use(addSlashByRedirect, sso)
        .get('/members', sso.requireLogin(), (_req, res) => res.send('Hello'));
    expectPass(await doctorOnPage(await start({}, { routes }), '/members'));
  });

  test('a large file behind a group guard, and only warns if the account may not see it', async () => {
    const routes = (app, sso) =>
      app.use(sso, sso.requireLogin({ groups: ['1013'] }), files('x'.repeat(30_000_000)));
    const site = await start({ serverApi: true }, { routes });
    expectPass(await doctorOnPage(site, FILE, { env: TRUSTEE }));
    const { status, statuses, verdict } = await doctorOnPage(site, FILE);
    expect([status, statuses]).toEqual([0, { ...ALL_PASS, 'sign-in': 'warn', caches: undefined }]);
    expect(verdict).toContain('not yet shown that the running site');
  });

  test('two instances that share a store, asking little, printing nothing and leaving nobody signed in', async () => {
    const [store, cookies] = [memoryStore(), new Set()];
    const change = { request: ({ headers }) => headers.cookie && cookies.add(headers.cookie) };
    const site = await behindProxy({ count: 2, options: () => ({ store }), change });
    const report = await doctorOnPage(site, `${FILE}?key=private-query`);
    expectPass(report);
    expect(site.paths.length + site.luminate.requests.length).toBeLessThan(100);
    expect(site.paths.filter((path) => !/^\/auth\/|inutes/.test(path))).toEqual([]);
    expect(report.printed).not.toMatch(/secret minutes|private-query|1\.[\w-]{40}/);
    for (const cookie of cookies) {
      expect(await site.sites[0].sso.getUser({ headers: { cookie } })).toBeUndefined();
    }
    const [lastCall] = site.luminate.requests.slice(-1);
    expect(lastCall.parameters.method).toBe('logout');
  });
});

describe('it fails', () => {
  test.each([
    ['no guard', (app, sso) => app.use(sso, files()), /stranger gets the page.*requireLogin/],
    [
      'detectLogin',
      (app, sso) => app.use(sso, sso.detectLogin(), files()),
      /stranger gets the page/,
    ],
    ['a file server first', (app, sso) => guarded(app.use(files()), sso), /stranger gets the page/],
    [
      'an app shell in the place of our routes',
      (app, sso) =>
        guarded(
          app.use('/auth', (_req, res) => res.send('<form method="get" action="/search">')),
          sso,
        ),
      /start answers HTTP 200.*pass our routes on/,
    ],
    ['no route', (app, sso) => app.use(sso), /stranger.*HTTP 404.*page that exists/],
    [
      'a guard and no file',
      (app, sso) => app.use(sso, sso.requireLogin()),
      /sign-in.*HTTP 404.*that exists/,
    ],
    [
      'a file server that a guard does not cover',
      (app, sso) =>
        app
          .use(/^\/(members|auth)\b/, (req, res, next) =>
            guarded(express(), sso)(Object.assign(req, { url: req.originalUrl }), res, next),
          )
          .use(files()),
      /spellings: A stranger is served at \/\/members.*at the root/,
    ],
    [
      'apicache before the guard',
      (app, sso) => guarded(app.use(apicache.newInstance().middleware('5 seconds')), sso),
      /cache has kept.*off guarded pages/,
    ],
    [
      'apicache that keeps only a 200',
      (app, sso) => {
        const cache = apicache.newInstance({ statusCodes: { include: [200] } });
        return guarded(app.use('/members', cache.middleware('5 seconds')), sso);
      },
      /caches: A stranger who asks after a member gets the page.*off guarded pages/,
    ],
  ])('a page with %s', async (_name, routes, pattern) => {
    expectFailure(await doctorOnPage(await start({}, { routes }), FILE), pattern);
  });

  const sortQuery = (sent) =>
    (sent.path = sent.path.replace(/(?<=\?).*/, (query) => query.split('&').sort().join('&')));
  const keepOnly = (pattern) => (sent) =>
    (sent.headers.cookie = (sent.headers.cookie ?? '')
      .split('; ')
      .filter((one) => pattern.test(one))
      .join('; '));
  test.each([
    ['drops Cookie', { request: keepOnly(/^$/) }, /cookies_required.*Set-Cookie headers/],
    ['drops Set-Cookie', { answer: (headers) => delete headers['set-cookie'] }, /cookies_required/],
    ['drops the session cookie', { request: keepOnly(/_session_/) }, /Set-Cookie headers/],
    [
      'adds a policy',
      { answer: (headers) => (headers['content-security-policy'] += ", form-action 'self'") },
      /stops its form.*leave its policy off/,
    ],
    ['reorders the query', { request: sortQuery }, /signature_\w+.*byte for byte/],
    [
      'makes every page public',
      { answer: (headers) => (headers['cache-control'] = 'public, max-age=60') },
      /caches: The page's Cache-Control lets/,
    ],
    [
      'rewrites Origin',
      { request: ({ headers }) => (headers.origin &&= 'http://inner') },
      /sign-out.*cross_origin/,
    ],
  ])('a proxy that %s', async (_name, change, pattern) => {
    expectFailure(await doctorOnPage(await behindProxy({ change }), FILE), pattern);
  });

  test.each([
    ['no store', () => ({ store: memoryStore() })],
    ['no store, by GET', () => ({ store: memoryStore(), loginTestMethod: 'GET' })],
    ['no session secret', (index) => ({ sessionSecret: String(index).repeat(32) })],
  ])('two instances that share %s', async (_name, options) => {
    expectFailure(await doctorOnPage(await behindProxy({ count: 2, options }), FILE), /same store/);
  });

  test('two such instances behind a balancer that is sticky by cookie', async () => {
    const options = () => ({ store: memoryStore() });
    const change = { answer: (headers) => (headers['set-cookie'] ??= []).push('sticky=1') };
    const site = await behindProxy({ count: 2, options, change });
    let turns = 0;
    change.request = (sent) =>
      (sent.port = site.sites[sent.headers.cookie?.includes('sticky') ? 0 : turns++ % 2].port);
    expectFailure(await doctorOnPage(site, FILE), /same store/);
  });

  test.each(['members.html', 'members/index.html'])(
    'a page that is also served as /%s',
    async (name) => {
      const folder = folderWith({ [name]: 'For members' });
      const routes = (app, sso) =>
        app
          .use(sso)
          .get('/members', sso.requireLogin(), (_req, res) => res.sendFile(name, { root: folder }))
          .use(express.static(folder));
      expectFailure(
        await doctorOnPage(await start({}, { routes }), '/members'),
        /another name of its file/,
      );
    },
  );

  test('a site that forgets a sign-out, or takes a proof twice', async () => {
    const forgetful = (prefix) => {
      const inner = memoryStore();
      const unless =
        (method) =>
        (key, ...rest) =>
          key.startsWith(prefix) || inner[method](key, ...rest);
      return { get: (key) => inner.get(key), set: unless('set'), add: unless('add') };
    };
    const check = async (store) =>
      doctorOnPage(await behindProxy({ count: 2, options: () => ({ store }) }), FILE);
    expectFailure(await check(forgetful('session:')), /sign-out: For a copy.* 4 of 8.*HTTP 200/);
    expectFailure(await check(forgetful('proof:')), /callback: .* a second time/);
  });

  test('a site whose baseUrl is another address, whichever the doctor is told, and goes nowhere else', async () => {
    let visits = 0;
    const other = (await serve((_req, res) => res.end(String(++visits)))).replace(
      '127.0.0.1',
      'localhost',
    );
    const { luminate, port } = await start({ baseUrl: other });
    const page = `http://127.0.0.1:${port}${FILE}`;
    for (const url of [other, `http://127.0.0.1:${port}`]) {
      expectFailure(
        await doctorOnPage({ luminate, url }, page),
        /sign in at http:\/\/localhost.*LUMINATE_BASE_URL/,
      );
    }
    expect(visits).toBe(0);
  });

  test('a site whose bridge page is missing', async () => {
    const site = await start({ bridgePage: 'gone' }, { luminate: await startLuminate() });
    const { status, printed, verdict } = await doctorOnPage(site, FILE);
    expect([status, printed]).toEqual([1, expect.stringContaining('The page gone is missing')]);
    expect(verdict).toContain('not yet shown that the running site');
  });
});

test("another page under another spelling, as a single-page app's host gives, is only a warning", async () => {
  const shell = (req, res, next) =>
    /^\/(members|auth)\/\w/.test(req.url) ? next() : res.send('<title>Home</title>');
  const site = await start({}, { routes: (app, sso) => guarded(app.use(shell), sso) });
  const { status, statuses } = await doctorOnPage(site, FILE);
  expect([status, statuses]).toEqual([0, { ...ALL_PASS, spellings: 'warn' }]);
});

test('a page that sends a member elsewhere is not shown to be private', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), (_req, res) => res.redirect('/join'));
  const { status, statuses, verdict } = await doctorOnPage(await start({}, { routes }), FILE);
  expect([status, statuses]).toEqual([0, { ...ALL_PASS, 'sign-in': 'warn' }]);
  expect(verdict).toContain('not yet shown that the running site');
});

test('it says so if it could not sign the test account out', async () => {
  const routes = (app, sso) =>
    guarded(
      app.post('/auth/logout', (_req, res) => res.sendStatus(405)),
      sso,
    );
  const { statuses } = await doctorOnPage(await start({}, { routes }), FILE);
  expect(statuses).toEqual({ ...ALL_PASS, 'sign-out': 'fail', 'clean-up': 'warn' });
});

test('without a test account, it says what it has not shown', async () => {
  const { status, statuses, printed, verdict } = await doctorOnPage(await start(), FILE, {
    env: NO_ACCOUNT,
  });
  expect([status, statuses]).toEqual([
    0,
    { stranger: 'pass', spellings: 'pass', 'sign-in': 'skip' },
  ]);
  expect(printed).toContain('It was not shown that the page exists');
  expect(verdict).toContain('not yet shown that the running site');
});

describe('a site that does not answer as a site should gets a clear line', () => {
  const pour = (res) => res.write('x'.repeat(65_536), () => res.destroyed || pour(res));
  test.each([
    ['is down', undefined, /could not be reached \(ECONNREFUSED\)/],
    ['drips', (_req, res) => res.write('x'), /no whole answer within 10 s/],
    ['never ends', (_req, res) => pour(res), /A stranger gets the page/],
    [
      'redirects for ever',
      (req, res) => res.writeHead(302, { location: req.url }).end(),
      /round in circles/,
    ],
    [
      'redirects to no address',
      (_req, res) => res.writeHead(302, { location: 'http://[' }).end(),
      /HTTP 302/,
    ],
    [
      'is behind a password',
      (_req, res) => res.writeHead(401).end(),
      /HTTP 401.*proxy or a firewall/,
    ],
  ])('one that %s', async (_name, handler, pattern) => {
    const port = await (handler ? listen(createServer(handler)) : freePort());
    const site = { luminate: await startLuminate(), url: `http://127.0.0.1:${port}` };
    expectFailure(await doctorOnPage(site, FILE), pattern);
  });
});

test.each([
  [['--page', '/members'], {}, '--page must be a full URL'],
  [['--page', 'http://members.example.org/a'], {}, '--page must start with https://'],
  [
    ['--page', 'https://members.invalid/a'],
    { LUMINATE_BASE_URL: '' },
    '--page needs LUMINATE_BASE_URL',
  ],
])('%j with %j is wrong use', async (flags, env, fix) => {
  const { status, stderr } = await cli(['doctor', ...flags], {
    ...allVariables(await startLuminate()),
    ...env,
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining(fix)]);
});
