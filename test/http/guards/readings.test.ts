// Whatever a parser behind a guard would serve from a private path must be guarded.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'node:url';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import expressStaticGzip from 'express-static-gzip';
import fc from 'fast-check';
import { createProxyMiddleware } from 'http-proxy-middleware';
import serverless from 'serverless-http';
import sirv from 'sirv';
import { folderWith } from '../../support/scratch';
import { rawGet, rawRequest, serve } from '../../support/servers';
import { MEMBER, OFFLINE_OPTIONS, startSite, TRUSTEE } from '../../support/site';

const PRIVATE = ['members/a.html', 'notes.txt', 'board papers/private/a.pdf'];
const PUBLIC = [
  'images/a.png',
  'images/logo@2x.png',
  "o'neill.html",
  'annual report.pdf',
  'docs/members/r&d;1+1~.pdf',
  'our news/été 2026/a (1).pdf',
];
const LISTED = ['/members', '/notes.txt', '/board papers/private'];

const makeFolder = () =>
  folderWith(
    Object.fromEntries([
      ...PRIVATE.map((file) => [file, 'SECRET']),
      ...PUBLIC.map((file) => [file, 'PUBLIC']),
    ]),
  );

const servingBy = (pathOf) => (folder) => async (req, res) => {
  try {
    res.end(await readFile(join(folder, join('/', decodeURIComponent(pathOf(req.url))))));
  } catch {
    res.sendStatus(404);
  }
};
const byUrl = servingBy((url) => new URL(url, 'http://localhost').pathname);
const proxyTo = (reader) => async (folder) =>
  createProxyMiddleware({ target: await serve(express().set('env', 'test').use(reader(folder))) });

const rewriting = (change) => (req, _res, next) => {
  req.url = change(req.url);
  next();
};

const READERS = {
  'url.parse': servingBy((url) => parse(url).pathname),
  'new URL(req.url, base)': byUrl,
  'http-proxy-middleware': proxyTo(express.static),
  'http-proxy-middleware before new URL': proxyTo(byUrl),
  'express.static': express.static,
  'express-static-gzip': (folder) => expressStaticGzip(folder, {}),
  'an app that decodes req.url': (folder) => [rewriting(decodeURI), express.static(folder)],
  sirv: (folder) => sirv(folder),
  'sirv in development': (folder) => sirv(folder, { dev: true }),
};

/** Where the guard and the reader are mounted. */
const MOUNTS = {
  'both at the root': ['', ''],
  'both at a path': ['/site', '/site'],
  'the reader alone at a path': ['', '/site'],
};

function appWith(reader, [guardAt, readerAt], listed) {
  const sso = luminateSso(OFFLINE_OPTIONS);
  const paths = listed.map((path) => readerAt.slice(guardAt.length) + path);
  return express()
    .set('env', 'test')
    .use(sso)
    .use(guardAt || '/', sso.requireLogin({ paths }))
    .use(readerAt || '/', reader);
}

const oneOf = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((drawn) => drawn.join(''));
const host = joined(
  oneOf('//', '//', '//', '///', '/\\', '/./', '/%2F'),
  oneOf('', 'me@', 'me@', 'me:secret@', 'a@b@', '@', 'a\\b@'),
  oneOf('localhost', 'localhost', 'x', '..', '[::1]', 'a_b.', 'images', ''),
  oneOf('', '', '', ':80', ':', ':x'),
);
const firstLetterEncoded = (file) => `%${file.charCodeAt(0).toString(16)}${file.slice(1)}`;
const secretTarget = joined(
  fc.array(host, { maxLength: 2 }).map((hosts) => hosts.join('')),
  oneOf(...PRIVATE.map(encodeURI)).chain((file) =>
    oneOf(
      ...['/', '/', '/', '//', '\\', '%2F', '/x/../', ';/../', '/../'].map((slash) => slash + file),
      firstLetterEncoded(file),
    ),
  ),
  oneOf('', '', '', '?a', '#', '?\u00a0a'),
).filter((target) => target.startsWith('/'));

// Express 5 has dropped `app.del`, and writes a wildcard in another way.
const WILDCARD = 'del' in express.application ? '*' : '{*rest}';
const withPaths = (mount) => (app, guard, prefix) => {
  const paths = LISTED.map((path) => (mount === '/' ? prefix + path : path));
  app.use(mount === '/' ? mount : prefix + mount, guard({ paths }));
};
const FOLDERS = ['/members', '/board%20papers/private'];
/** Each guards what is listed, below the prefix at which the reader is mounted. */
const GUARDS = {
  'paths at the root': withPaths('/'),
  'paths beside the reader': withPaths(''),
  'paths at a wildcard': withPaths(`/${WILDCARD}`),
  'a guard at a path': (app, guard, prefix) =>
    app.use(
      [...FOLDERS, '/notes.txt'].map((path) => prefix + path),
      guard(),
    ),
  'a guard on a route': (app, guard, prefix) =>
    app.get([...FOLDERS.map((path) => `${prefix}${path}/:file`), `${prefix}/notes.txt`], guard()),
  'a guard in a router': (app, guard, prefix) =>
    app.use(prefix || '/', express.Router().use([...FOLDERS, '/notes.txt'], guard())),
  'a guard at a wildcard': (app, guard, prefix) =>
    app.use(
      [...FOLDERS.map((path) => `${prefix}${path}/${WILDCARD}`), `${prefix}/notes.txt`],
      guard(),
    ),
};

describe.each(Object.keys(READERS))('before %s', (name) => {
  describe.each(['', '/site'])('at "%s"', (prefix) => {
    const examples = [['//me@localhost/members/a.html'], ['//me@localhost%6Dembers/a.html']];
    const check = (numRuns, predicate) =>
      fc.assert(fc.asyncProperty(secretTarget, predicate), { seed: 20_261_225, numRuns, examples });

    test('the spellings that are tried get the files from an app without sso', async () => {
      const app = express().set('env', 'test');
      const { port } = new URL(
        await serve(app.use(prefix || '/', await READERS[name](makeFolder()))),
      );
      let served = 0;
      await check(150, async (target) => {
        if ((await rawRequest(port, `GET ${prefix}${target}`)).includes('SECRET')) served++;
      });
      expect(served).toBeGreaterThan(10);
    });

    test.each(Object.keys(GUARDS))(
      '%s gives private files only to its group, and public ones in one request',
      async (mount) => {
        const reader = await READERS[name](makeFolder());
        const routes = (app, sso) => {
          const guard = (options) => sso.requireLogin({ ...options, groups: ['1013'] });
          GUARDS[mount](app.set('env', 'test').use(sso), guard, prefix);
          app.use(prefix || '/', reader);
        };
        const site = await startSite({ serverApi: true }, { routes });
        const cookieOf = async (consId) => {
          const visitor = site.visitor();
          await visitor.post('/auth/verify', site.proof(consId));
          return `Cookie: ${visitor.cookieHeader()}`;
        };
        const [member, trustee] = [await cookieOf(MEMBER), await cookieOf(TRUSTEE)];
        expect(await rawGet(site.port, `${prefix}//members/a.html`, member)).toMatch(
          'HTTP/1.1 403',
        );
        expect(await rawGet(site.port, `${prefix}//members/a.html`, trustee)).toContain('SECRET');

        let turn = 0;
        await check(80, async (target) => {
          const cookie = turn++ % 2 ? [member] : [];
          expect(await rawGet(site.port, prefix + target, ...cookie)).not.toContain('SECRET');
        });

        for (const file of PUBLIC) {
          for (const query of ['', '?next=//me@localhost/members']) {
            expect(
              await rawRequest(site.port, `GET ${prefix}/${encodeURI(file)}${query}`),
            ).toContain('PUBLIC');
          }
        }
      },
    );
  });
});

test.each([
  ['//images/a.png', '/images/a.png'],
  ['/images//a.png', '/images/a.png'],
  ['//logo@2x.png', '/logo@2x.png'],
  ['/archive/https://example.org/members', '/archive/https:/example.org/members'],
  ['//images/members/a.html', '/images/members/a.html'],
  ['//a//b/notes.txt', '/a/b/notes.txt'],
  ['//a//b//c//d//e', '/a/b/c/d/e'],
  ['/images//logo@2x%20copy.png', '/images/logo@2x%20copy.png'],
])('%s reaches the app as %s, in which no parser finds a host', async (path, plain) => {
  const { port } = new URL(await serve(appWith((req, res) => res.end(req.url), ['', ''], LISTED)));
  expect((await rawGet(port, path)).split('\r\n\r\n')[1]).toBe(plain);
});

test.each([
  ['before', '/a%3F/../members/a.html'],
  ['after', '/%256Dembers/a.html'],
  ['after', '/members%252Fa.html'],
  ['after', '/board%2520papers/private/a.pdf'],
  ['after', '/notes.txt%3F'],
  ['after', '/notes.txt%23/a'],
  ['after', '/notes.txt%20'],
])('an app that decodes req.url %s paths gives nobody %s', async (when, target) => {
  const sso = luminateSso(OFFLINE_OPTIONS);
  const folder = makeFolder();
  const [guard, decode] = [sso.requireLogin({ paths: LISTED }), rewriting(decodeURIComponent)];
  const asSent = (req, _res, next) => ((req.url = req.originalUrl), next());
  const handlers = when === 'before' ? [decode, guard, asSent] : [guard, decode];
  const get = async (...used) =>
    rawGet(new URL(await serve(express().use(...used, express.static(folder)))).port, target);
  expect(await get(handlers.filter((handler) => handler !== guard))).toContain('SECRET');
  expect(await get(sso, handlers)).not.toContain('SECRET');
});

test('a long public path is served', async () => {
  const { port } = new URL(await serve(appWith((_req, res) => res.end(), ['', ''], LISTED)));
  expect(await rawRequest(port, `GET /a${'/a'.repeat(600)}`)).toMatch('HTTP/1.1 200');
  expect(await rawGet(port, `//a${'/a'.repeat(600)}`)).toMatch('HTTP/1.1 200');
});

describe('behind a gateway that decodes the path', () => {
  const gatewayTo =
    (app) =>
    (rawPath, rawQueryString = '') =>
      serverless(app)(
        {
          version: '2.0',
          rawPath,
          rawQueryString,
          headers: {},
          requestContext: { http: { method: 'GET' } },
        },
        {},
      );

  test.each(Object.keys(MOUNTS))('with %s, a space changes nothing', async (mount) => {
    const files = {
      ...Object.fromEntries(PUBLIC.map((file) => [file, 200])),
      "o'neill at 9\u202fam.png": 404,
      'members/a b.pdf': 302,
      'board papers/private/a.pdf': 302,
      'notes.txt ': 302,
      '/me@x/members/a b.pdf': 308,
    };
    const get = gatewayTo(appWith(express.static(makeFolder()), MOUNTS[mount], LISTED));
    for (const [file, status] of Object.entries(files)) {
      expect([file, (await get(`${MOUNTS[mount][1]}/${file}`)).statusCode]).toEqual([file, status]);
    }
  });

  test.each([
    ['/members', '/a b/x/../members/a.html', ''],
    ['/members', '/a b', 'x/../members/a.html'],
    ['/a b/members', '/a b/xmembers/a.html', ''],
    ['/a b/members', '/a b', 'x/members/a.html'],
  ])('with %s listed, no router cuts %s?%s into a private path', async (listed, ...target) => {
    const sso = luminateSso(OFFLINE_OPTIONS);
    const files = express.static(makeFolder());
    const mayServe =
      listed === '/a b/members'
        ? express.Router().use('/members', (_req, res) => res.send('SECRET'))
        : express.Router();
    const getsSecret = async (guards) => {
      const app = express()
        .use(rewriting(String), ...guards)
        .use('/:tenant', mayServe)
        .use(files);
      const { statusCode } = await gatewayTo(app)(...target);
      return statusCode === 200;
    };
    expect([
      await getsSecret([]),
      await getsSecret([sso, sso.requireLogin({ paths: [listed] })]),
      await getsSecret([sso, express.Router().use(encodeURI(listed), sso.requireLogin())]),
    ]).toEqual([true, false, false]);
  });

  test.each(['//', '///'])(
    'an @ in the query makes no host of the name after %s',
    async (slashes) => {
      const app = appWith(express.static(makeFolder()), ['', '/site'], LISTED);
      for (const query of ['@a b', '\\@a b', '\\@a\ufeffb']) {
        const { statusCode } = await gatewayTo(app)(`/site${slashes}x%2fmembers%2fa.html`, query);
        expect([query, statusCode]).toEqual([query, 400]);
      }
    },
  );

  test('a guard that is itself mounted at a name with a space stays shut', async () => {
    const sso = luminateSso(OFFLINE_OPTIONS);
    const app = express()
      .use(sso)
      .use('/:tenant', sso.requireLogin({ paths: ['/members'] }));
    expect((await gatewayTo(app)('/a b/members/a.html')).statusCode).toBe(302);
  });
});

test.each([
  '/a%20b?x/../members/a.html',
  '/site//x%252fmembers%252fa.html?@a%20b',
  '/site///x%252fmembers%252fa.html?@a%20b',
])(
  "after the app's own middleware has decoded %s, no router finds a private path in it",
  async (target) => {
    const sso = luminateSso(OFFLINE_OPTIONS);
    const files = express.static(makeFolder());
    const app = express()
      .use(sso, rewriting(decodeURI))
      .use(sso.requireLogin({ paths: ['/members', '/site/members'] }))
      .use('/site', files)
      .use('/:tenant', express.Router())
      .use(files);
    const { port } = new URL(await serve(app));
    expect(await rawRequest(port, `GET ${target}`)).not.toContain('SECRET');
    expect(await rawRequest(port, 'GET /site/annual%20report.pdf?to=me@x')).toContain('PUBLIC');
  },
);

describe("with a guard at /:lang, behind the app's own middleware", () => {
  async function siteWith(change, reader) {
    const sso = luminateSso(OFFLINE_OPTIONS);
    const app = express()
      .set('env', 'test')
      .use(sso, rewriting(change))
      .use('/:lang', sso.requireLogin({ paths: LISTED }), reader);
    const { port } = new URL(await serve(app));
    return (target) => rawGet(port, target);
  }

  const oddName = oneOf('/en', '/x', '/xx', '/a%20b', '/%20', '/a%20bx', "/o'n", '//a@b', '/a%3F');
  const oddTarget = joined(
    fc.array(oddName, { minLength: 1, maxLength: 3 }).map((names) => names.join('')),
    oneOf(...PRIVATE.map((file) => `/${encodeURI(file)}`)),
    oneOf('', '', '%00', '%01', '%1f', '%0a', '%20', '%C2%A0', '%23', '?%20', '?a%20b'),
  );
  const examples = [
    ['/a%20b/xx/members/a.html'],
    ['/%20/a%20bx/members/a.html'],
    ['//a@b/abcdef/members/a.html?%20'],
    ['/en/notes.txt%01'],
  ];

  describe.each([decodeURI, decodeURIComponent])('that uses %p', (decode) => {
    test.each(['express.static', 'http-proxy-middleware', 'new URL(req.url, base)'])(
      '%s serves a stranger every public link, and nothing that is listed',
      async (name) => {
        const get = await siteWith(decode, await READERS[name](makeFolder()));
        const property = fc.asyncProperty(oddTarget, async (target) => {
          expect(await get(target)).not.toContain('SECRET');
        });
        await fc.assert(property, { seed: 20_261_225, numRuns: 250, examples });
        // The proxy cannot pass on an accent that the app has decoded, with or without a guard.
        for (const file of PUBLIC.filter((path) => !path.includes('é'))) {
          expect(await get(`/fran%C3%A7ais/${encodeURI(file)}?to=me@x`)).toContain('PUBLIC');
        }
      },
    );
  });

  // Express 5.1 cuts two characters too many here, and leaves /members/a.html for a file server.
  test('that decodes it, two slashes after an encoded name are guarded', async () => {
    const get = await siteWith(decodeURI, (_req, res) => res.end());
    expect(await get('/a%20b//x/members/a.html')).toMatch('HTTP/1.1 302');
  });

  test.each([
    ['changes nothing', (url) => url, '/a%20b/images/a.png'],
    ['changes nothing', (url) => url, '/a%20b?a'],
    ['changes nothing', (url) => url, '/en//a.png?to=me@x'],
    ['rewrites it', (url) => url.replace('old', 'new'), '/fran%C3%A7ais/old%20%231.pdf?to=me@x'],
  ])('that %s, a public address is served', async (_name, change, target) => {
    const get = await siteWith(change, (_req, res) => res.end());
    expect(await get(target)).toMatch('HTTP/1.1 200');
  });
});

test('paths at a wildcard with a name counts from that wildcard, and heeds verbatimPaths', async () => {
  const sso = luminateSso({ ...OFFLINE_OPTIONS, verbatimPaths: ['/site/tags'] });
  const mount = WILDCARD === '*' ? '/site/:rest(.*)' : '/site/*rest';
  const app = express()
    .use(sso)
    .use(mount, sso.requireLogin({ paths: LISTED }));
  const { port } = new URL(await serve(app));
  expect(await rawGet(port, '/site/members/a.html')).toMatch('HTTP/1.1 302');
  expect(await rawGet(port, '/site/tags/a%2Fb')).toMatch('HTTP/1.1 404');
});

test('paths takes no harm from a parameter that the app has replaced with a record', async () => {
  const sso = luminateSso(OFFLINE_OPTIONS);
  const app = express()
    .param('team', (req, _res, next) => ((req.params.team = Object.create(null)), next()))
    .use(sso)
    .use('/teams/:team', sso.requireLogin({ paths: ['/admin'] }));
  expect(await rawGet(new URL(await serve(app)).port, '/teams/red')).toMatch('HTTP/1.1 404');
});
