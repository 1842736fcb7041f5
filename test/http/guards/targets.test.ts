import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import fc from 'fast-check';
import sirv from 'sirv';
import request from 'supertest';
import { folderWith } from '../../support/scratch';
import { rawGet, rawRequest } from '../../support/servers';
import { OFFLINE_OPTIONS, startSite } from '../../support/site';

const paths = ['/members', '/board', '/notes.txt'];
const FILES = { 'members/a.html': 'SECRET', 'notes.txt': 'SECRET', 'news.html': 'PUBLIC' };

/** Where the guard is mounted, and the prefixes that lead there. */
const MOUNTS = {
  'at the root': ['', ['']],
  'at a path': ['/site', ['/site']],
  'at a parameter': ['/:tenant', ['/site', "/o'neill", '/{a}', '/a|b']],
};

/** The guard is mounted by itself, so what follows it reads the target afresh. */
async function start(mount, options) {
  const folder = folderWith(FILES);
  const routes = (app, sso) => {
    app.use(sso).use(mount || '/', sso.requireLogin(options));
    app.get(`${mount}/board/minutes`, (_req, res) => res.send('SECRET'));
    app.get(`${mount}/about`, (_req, res) => res.send('PUBLIC'));
    app.use(mount || '/', express.static(folder), sirv(folder, { dev: true }));
    app.use((error, _req, res, next) => (error ? res.sendStatus(400) : next()));
  };
  const { port } = await startSite({}, { routes });
  return (target) => rawGet(port, target);
}

const joined = (...parts) => fc.tuple(...parts).map((drawn) => drawn.join(''));
const oneOf = fc.constantFrom;
const scheme = fc.oneof(
  oneOf('http://', 'https://', 'HTTP://', '//', '/\\'),
  oneOf('ftp://', 'ws://', 'file://', 'javascript://', 'http:/', 'http:', 'http:///'),
  fc.stringMatching(/^[a-z]{1,6}:\/\/$/),
);
const user = oneOf('', '', '', '', 'me@', 'me:secret@', 'a%2Fb@', '@', 'a@b@');
const host = fc.oneof(
  oneOf('localhost', 'example.org', 'example.org.', '127.0.0.1', '[::1]', '', '..'),
  fc.stringMatching(/^[a-z][a-z%2F;'!$&*+,=_~.-]{0,6}$/),
);
const port = oneOf('', '', '', ':80', ':', ':x', ':99999');
const authority = fc.oneof(
  { arbitrary: joined(scheme, user, host, port), weight: 5 },
  { arbitrary: fc.constant(''), weight: 1 },
);
const slash = oneOf('/', '/', '/', '/', '/', '%2F', '\\');
const ending = oneOf('', '', '#', '?#', '?a', '?a#', '\u00a0');

describe.each(Object.entries(MOUNTS))('with the guard mounted %s', (_name, [mount, prefixes]) => {
  test('no scheme, user, host or port gets a stranger a guarded route or file', async () => {
    const guarded = await start(mount, { paths });
    const open = await start(mount, { paths: ['/elsewhere'] });
    const secret = oneOf('members/a.html', 'board/minutes', 'notes.txt');
    const target = joined(authority, oneOf(...prefixes), slash, secret, ending);

    let servedWithoutGuard = 0;
    const property = fc.asyncProperty(target, async (drawn) => {
      expect(await guarded(drawn)).not.toContain('SECRET');
      if ((await open(drawn)).includes('SECRET')) servedWithoutGuard++;
    });
    await fc.assert(property, { seed: 20_261_224, numRuns: 600 });
    expect(servedWithoutGuard).toBeGreaterThan(20);
  });

  test.each(['', 'http://localhost', 'HTTPS://www.example.org.:8443', 'http://127.0.0.1:80'])(
    'public routes and files are still served after "%s"',
    async (plainHost) => {
      const get = await start(mount, { paths });
      for (const path of ['/about', '/news.html', "/about?from=o'neill@example.org", '/about?#a']) {
        expect(await get(plainHost + prefixes[0] + path)).toMatch(/PUBLIC$/);
      }
    },
  );
});

test.each([
  ['', 'ftp://localhost/members/a.html'],
  ['', 'ws://localhost/board/minutes'],
  ['', 'http://localhost%2Fmembers/a.html'],
  ['', '//me@localhost/board/minutes#'],
  ['', 'ftp://localhost/about'],
  ['', 'http://me@localhost/about'],
  ['', 'ftp://localhost/http://localhost/about'],
  ['/site', '//me@localhost/site/board/minutes#'],
  ['/:tenant', "/o'neill/board/minutes#"],
])('with the guard at "%s", a stranger who asks for %s is refused', async (mount, target) => {
  expect(await (await start(mount, { paths }))(target)).toMatch('HTTP/1.1 400');
});

test.each([
  ["http://localhost/o'neill/board/minutes", 302],
  ["/o'neill/board/minutes?#", 302],
  ["http://localhost/o'neill/about", 200],
  ["http://localhost/o'neill/xmembers/a.html", 404],
  ["/o'neill/xmembers/a.html?#", 404],
  ["/o'neill?x/../members/a.html#", 301],
])('Express would parse %s afresh, but no router cuts it wrongly', async (target, status) => {
  expect(await (await start('/:tenant', { paths }))(target)).toMatch(`HTTP/1.1 ${status}`);
});

test.each([
  ["/o'neill?x/../members/a.html#", String],
  ["/''?abc/..%2Fmembers/a.html#", String],
  ["http://localhost/''?abc/%2e%2e/members/a.html", String],
  ['/a%20b?x/..%252Fmembers/a.html', decodeURI],
])(
  '%s is refused, since a router before sso cuts its query into the path',
  async (target, change) => {
    const routes = (app, sso) =>
      app
        .use((req, _res, next) => ((req.url = change(req.url)), next()))
        .use('/:tenant', (_req, _res, next) => next())
        .use(sso)
        .use('/members', sso.requireLogin())
        .use(express.static(folderWith(FILES)));
    const { port } = await startSite({}, { routes });
    expect(await rawGet(port, target)).toMatch('HTTP/1.1 400');
  },
);

test('middleware before sso may decode an ordinary name', async () => {
  const routes = (app, sso) =>
    app
      .use((req, _res, next) => ((req.url = decodeURIComponent(req.url)), next()))
      .use(sso, (req, res) => res.send(req.url));
  const { port } = await startSite({}, { routes });
  for (const name of ['/50%.png', '/100%cashback', '/café#3.pdf']) {
    expect(await rawGet(port, `/${encodeURIComponent(name.slice(1))}`)).toContain(`\r\n${name}`);
  }
});

test('a router after the guard finds no host in what is left of the path', async () => {
  const secret = (_req, res) => res.send('SECRET');
  const routes = (app, sso) =>
    app
      .use(sso, sso.requireLogin({ paths: ['/api/members'] }))
      .use('/api', express.Router().get('/members', secret));
  const { port } = await startSite({}, { routes });
  for (const slashes of ['//', '///', '/\\', '//\\']) {
    expect(await rawGet(port, `/api${slashes}me@localhost/members#`)).toMatch('HTTP/1.1 400');
    expect(await rawGet(port, `/api${slashes}me@localhost/members?#`)).toMatch('HTTP/1.1 404');
  }
});

test.each([false, true])(
  "the app's login page is never reached without its form (case sensitive: %s)",
  async (isCaseSensitive) => {
    const routes = (app, sso) =>
      app
        .set('case sensitive routing', isCaseSensitive)
        .use(sso)
        .get('/sign-in', (req, res) => res.send(req.luminate.loginForm.action));
    const { port } = await startSite({ loginPage: '/sign-in' }, { routes });
    expect(await rawRequest(port, 'GET /sign-in?#a')).toMatch('CRConsAPI');
    for (const target of ['/sign-in#a', 'ftp://me@localhost/sign-in']) {
      expect(await rawRequest(port, `GET ${target}`)).toMatch('HTTP/1.1 400');
    }
  },
);

test("a browser's path is read as it stands, whatever characters it holds", async () => {
  const get = await start('/:tenant', { paths });
  expect(await get("/o'neill|@/about")).toMatch(/PUBLIC$/);
});

test('after a rewrite, the path is also read as Express reads it', async () => {
  const routes = (app, sso) => {
    app.use((req, _res, next) => {
      req.url = decodeURI(req.url);
      next();
    });
    app.use(sso, sso.requireLogin({ paths }));
    app.use(express.static(folderWith({ ...FILES, 'our news.html': 'PUBLIC' })));
  };
  const { port } = await startSite({}, { routes });
  expect(await rawRequest(port, 'GET /notes.txt%20')).toMatch('HTTP/1.1 302');
  expect(await rawRequest(port, 'GET /our%20news.html')).toMatch(/PUBLIC$/);
});

test("a doubtful target is for none of our routes, nor for the app's login page", async () => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin(), (_req, res) => res.send('APP'));
  const { port } = await startSite({ loginPage: '/sign-in' }, { routes });
  const get = (target) => rawRequest(port, `GET ${target}`);
  expect(await get('http://localhost/auth/session')).toMatch('HTTP/1.1 200');
  for (const start of ['http://localhost%2Fmembers', 'http://me@localhost', 'ftp://localhost']) {
    expect(await get(`${start}/auth/session`)).toMatch('HTTP/1.1 400');
    expect(await get(`${start}/sign-in`)).not.toContain('APP');
  }
});

test.each(['http://localhost', 'http://localhost?a=1'])('%s is the home page', async (target) => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin({ paths })).get('/', (_req, res) => res.send('PUBLIC'));
  const { port } = await startSite({}, { routes });
  expect(await rawRequest(port, `GET ${target}`)).toMatch(/PUBLIC$/);
});

test('a rewrite that leaves no path at the start of the address is guarded', async () => {
  const routes = (app, sso) => {
    app.use(sso, (req, _res, next) => {
      req.url = `ftp://localhost${req.url}`;
      next();
    });
    app.use(sso.requireLogin({ paths }), (_req, res) => res.send('APP'));
  };
  const { port } = await startSite({}, { routes });
  expect(await rawRequest(port, 'GET /about')).toMatch('HTTP/1.1 302');
});

test('without Express, a query makes no difference to what is guarded', async () => {
  const sso = luminateSso({ ...OFFLINE_OPTIONS, loginPage: '/sign-in' });
  const guard = sso.requireLogin({ paths });
  const server = createServer((req, res) =>
    sso(req, res, () => guard(req, res, () => res.end('APP'))),
  );
  const statusOf = async (path) => (await request(server).get(path)).status;
  expect(await statusOf('/notes.txt?a')).toBe(302);
  for (const path of ['/about', '/about?/members', '/Sign-In']) {
    expect(await statusOf(path)).toBe(200);
  }
});
