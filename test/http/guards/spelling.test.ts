// What `app.use(sso)` does with each spelling of a path, before any guard has seen it.
import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import fc from 'fast-check';
import { listen, rawRequest } from '../../support/servers';
import { OFFLINE_OPTIONS, startSite } from '../../support/site';
import { Visitor } from '../../support/visitor';

const echo = (req, res) => res.end(`APP ${req.method} ${req.url}`);
const locationOf = (answer) => /^HTTP\/1.1 308.*^Location: ([^\r]*)/ms.exec(answer)?.[1];
const REFUSED = /^HTTP\/1.1 400.*<code>path_refused<\/code>/s;

async function start(options = {}, guardsOf = () => []) {
  const routes = (app, sso) => app.use(sso, ...guardsOf(sso), echo);
  const site = await startSite(options, { routes });
  return {
    ...site,
    get: (target, ...headers) => rawRequest(site.port, `GET ${target}`, ...headers),
  };
}

describe.each([
  ['with no guard', () => []],
  ['before paths', (sso) => [sso.requireLogin({ paths: ['/members'] })]],
])('%s', (_name, guardsOf) => {
  test.each([
    '/',
    '/a/',
    '/annual%20report.pdf',
    '/caf%C3%A9.png',
    '/caf%c3%a9.png',
    '/50%25.png',
    '/Report%20%233.pdf',
    '/why%3F.html',
    '/a%2520b',
    "/a;b/r&d/c++/me@x/~o'neill/%7E/(1),[2]=$!*:",
    '/.well-known/a..b/..c/d..',
    '/find/a%40b.org?to=https://x/../%2F',
    '/a?%zz%00\\//#',
    'http://example.org/a%20b?c',
    'HTTPS://[::1]:8443/a',
  ])('%s is passed on as it was sent', async (target) => {
    const answer = await (await start({}, guardsOf)).get(target);
    expect(answer.split('\r\n\r\n')[1]).toBe(`APP GET ${target}`);
  });
});

test.each([
  ['//members/a.pdf', '/members/a.pdf'],
  ['/a///b//', '/a/b/'],
  ['/a\\b', '/a/b'],
  ['/./a/x/../b', '/a/b'],
  ['/a/b/..', '/a/'],
  ['/a/.', '/a/'],
  ['/../../a', '/a'],
  ['/a/%2e%2E/b', '/b'],
  ['/%6Dembers/%41%5a%30%39%2D%2E%5F', '/members/AZ09-._'],
  ['//a%20b/%C3%A9%7E%25', '/a%20b/%C3%A9%7E%25'],
  ["//a?b=//c/../%2F%61'", "/a?b=//c/../%2F%61'"],
  ['//evil.test', '/evil.test'],
  ['/\\evil.test', '/evil.test'],
  ['/a/..//evil.test', '/evil.test'],
  ['http://evil.test//a', '/a'],
  ['//auth/session', '/auth/session'],
])('%s is redirected to %s', async (target, plain) => {
  const site = await start();
  const answer = await site.get(target);
  expect(locationOf(answer)).toBe(plain);
  expect(answer).toMatch('Cache-Control: private, no-store');
  expect(site.events).toEqual([]);
});

test.each([
  ...['%2F', '%2f', '%5C', '%00', '%0a', '%1F', '%7F'].map((escape) => `/a${escape}b`),
  ...['%', '%2', '%zz', '%E9', '%C0%AF', '%%36%31'].map((broken) => `/a${broken}`),
  ...['%252F', '%255c', '%2500', '%252e', '%2561', '%25252F', '%25%32%46'].map(
    (twice) => `/a${twice}`,
  ),
  '//a%2Fb',
  '/a#b',
  '*',
  'ftp://example.org/a',
  'http://me@example.org/a',
  'http://example.org%2Fa',
])('%s is refused', async (target) => {
  expect(await (await start()).get(target)).toMatch(REFUSED);
});

test('of all the escapes of one byte, exactly the needless ones are redirected', async () => {
  const { get } = await start();
  for (let byte = 0; byte < 128; byte++) {
    const character = String.fromCharCode(byte);
    const hex = byte.toString(16).padStart(2, '0');
    const isRefused = byte < 32 || byte === 127 || '/\\'.includes(character);
    const status = isRefused ? 400 : /[\w.-]/.test(character) ? 308 : 200;
    expect([hex, (await get(`/a%${hex}z`)).slice(9, 12)]).toEqual([hex, String(status)]);
    expect([hex, (await get(`/a%25${hex}z`)).slice(9, 12)]).toEqual([
      hex,
      status === 200 ? '200' : '400',
    ]);
  }
});

test('a refusal names verbatimPaths in its event, and quotes no path', async () => {
  const site = await start();
  const answer = await site.get('/secret-name%2F', 'Accept: application/json');
  expect(answer).toMatch(/^HTTP\/1.1 400.*private, no-store.*"error":"path_refused"/s);
  expect(site.events).toEqual([
    { type: 'error', code: 'path_refused', message: expect.stringContaining('verbatimPaths') },
  ]);
  expect(answer + JSON.stringify(site.events)).not.toContain('secret-name');
});

test.each([
  ['en', 'This address cannot be opened'],
  ['fr', 'Cette adresse ne peut pas être ouverte'],
  ['es', 'No se puede abrir esta dirección'],
])('the page of a refusal speaks %s', async (language, title) => {
  const { get } = await start({ locales: ['en_US', 'fr_CA', 'es_US'] });
  expect(await get('/a%2Fb', `Accept-Language: ${language}`)).toMatch(`<h1>${title}</h1>`);
});

test("onError can answer a refusal, and its next() does not reach the app's handler", async () => {
  const own = await start({ onError: (_error, req, res) => res.send(req.luminate.loginUrl) });
  expect(await own.get('/a%2Fb')).toMatch(/^HTTP\/1.1 400.*\/auth\/login$/s);
  const passing = await start({ onError: (_error, _req, _res, next) => next() });
  expect(await passing.get('/a%2Fb')).toMatch(/^HTTP\/1.1 400(?!.*APP)/s);
});

test('a form that is posted to another spelling arrives as a POST', async () => {
  const { url } = await start();
  expect(await (await fetch(`${url}//a?b`, { method: 'POST', body: 'c' })).text()).toBe(
    'APP POST /a?b',
  );
});

test("a socket library's stand-in for a response gets an error, and nothing is thrown", async () => {
  const sso = luminateSso(OFFLINE_OPTIONS);
  const server = createServer((req, res) =>
    sso(req, { setHeader() {}, end() {} }, (error) => res.end(error ? 'STOPPED' : 'APP')),
  );
  const port = await listen(server);
  for (const path of ['/socket.io//', '/socket.io/%2F']) {
    expect(await rawRequest(port, `GET ${path}`)).toMatch(/STOPPED$/);
  }
});

describe('verbatimPaths', () => {
  const verbatimPaths = ['/tags/', '/api/pages'];
  const withPaths = (...paths) => start({ verbatimPaths }, (sso) => [sso.requireLogin({ paths })]);

  test.each(['/tags/a%2Fb', '/tags//a', '/tags/a%252fb', '/api/pages/https://example.org/a..b'])(
    '%s is passed on as it was sent, with or without paths',
    async (target) => {
      for (const { get } of [await start({ verbatimPaths }), await withPaths('/members')]) {
        expect(await get(target)).toMatch(`APP GET ${target}`);
      }
    },
  );

  test.each([
    '/tags%2Fa',
    '/tagsx/a%2Fb',
    '/api/a%2Fb',
    '/tags/..%2Fmembers',
    '/tags/a%2F%2e%2E%2Fb',
    '/tags/a%252F..%252Fb',
    '/tags/a%2F%252e%252e',
    '/tags/a%2F.',
    '/tags/a%2Fb\\..',
    '/tags/a%5Cb',
    '/tags/a%2F%00',
  ])('%s is still refused', async (target) => {
    expect(await (await start({ verbatimPaths })).get(target)).toMatch(REFUSED);
  });

  test.each([
    ['/tags/../members', '/members'],
    ['/tags//%2e%2e/members', '/members'],
    ['/%74ags/a%2Fb', '/tags/a%2Fb'],
    ['//tags/a', '/tags/a'],
  ])('%s is redirected to %s', async (target, plain) => {
    expect(locationOf(await (await start({ verbatimPaths })).get(target))).toBe(plain);
  });

  test('paths guards every such address below a verbatim path that holds something listed', async () => {
    const { get } = await withPaths('/tags/private', '/api');
    for (const target of ['/tags/private%2Fa', '/tags//host/private', '/api/pages//a']) {
      expect(await get(target)).toMatch('HTTP/1.1 302');
    }
    expect(await get('/tags/public')).toMatch('APP');
  });

  test.each(['/tags', '/app/tags'])('%s holds whether or not a proxy strips /app', async (path) => {
    const { get } = await start({ baseUrl: 'https://example.org/app', verbatimPaths: [path] });
    expect(await get('/tags/a%2Fb')).toMatch('APP');
    expect(await get('/app/tags/a%2Fb')).toMatch('APP');
  });

  test.each([['/'], [['/']], [['tags']], [['/tags/*']], [['/tags/..']], [[1]]])(
    '%j is a wrong option',
    (given) => {
      expect(() => luminateSso({ ...OFFLINE_OPTIONS, verbatimPaths: given })).toThrow(
        /verbatimPaths must/,
      );
    },
  );
});

/** An app that gets each address as `change` leaves it. */
function behindProxy(basePath, mount, change) {
  const sso = luminateSso({ ...OFFLINE_OPTIONS, baseUrl: `https://example.org${basePath}` });
  const app = express().use(mount, sso).use(echo);
  return listen(createServer((req, res) => app(Object.assign(req, { url: change(req.url) }), res)));
}

describe.each([
  ['nothing', '', '/', (url) => url],
  ['a gateway that decodes', '', '/', decodeURI],
  ['a proxy that passes the base path on', '/app', '/', (url) => url],
  ['a proxy that passes it on to a mount', '/app', '/app', (url) => url],
  ['a proxy that strips it', '/app', '/', (url) => url.slice(4)],
  ['a proxy that strips and decodes', '/app', '/', (url) => decodeURI(url.slice(4))],
  ['a proxy that renames it', '/app', '/inner', (url) => `/inner${url.slice(4)}`],
])('behind %s', (_name, basePath, mount, change) => {
  test("a browser's link ends on its plain spelling after one redirect at most", async () => {
    const port = await behindProxy(basePath, mount, change);
    const name = fc.constantFrom(
      'a',
      '%61',
      'app',
      'evil.test',
      'a:b',
      '%C3%A9',
      'a%20b',
      '%E6%9D%8E',
    );
    const parts = fc.array(fc.tuple(fc.constantFrom('/', '//', '///'), name), {
      minLength: 1,
      maxLength: 4,
    });

    const property = fc.asyncProperty(
      parts,
      fc.constantFrom('', '/', '//', '?b=//c'),
      async (drawn, end) => {
        const visitor = new Visitor(`http://127.0.0.1:${port}`);
        const path = drawn.flat().join('');
        const page = await visitor.open(visitor.base + basePath + path + end);
        const plain =
          basePath + (path + end).replace(/(?<!=)\/+(?!c)/g, '/').replaceAll('%61', 'a');
        expect([page.status, page.url.replaceAll('%61', 'a')]).toEqual([200, visitor.base + plain]);
        expect(visitor.history.length).toBeLessThan(3);
      },
    );
    await fc.assert(property, { seed: 20_261_231, numRuns: 100 });
  });
});

test.each([
  ['passes it on', (url) => url],
  ['strips it', (url) => url.slice(4)],
])('a program that sends dots stays below the base path if a proxy %s', async (_name, change) => {
  const port = await behindProxy('/app', '/', change);
  for (const target of ['/app/x/../a/b', '/app/./a/b', '/app/%2e/a/b', '/app/a\\b']) {
    expect(locationOf(await rawRequest(port, `GET ${target}`))).toBe('/app/a/b');
  }
});

describe.each([
  ['decodes', '', decodeURIComponent],
  ['decodes and strips', '/app', (url) => decodeURIComponent(url.slice(4))],
  ['strips, and leaves a slash too many', '/app', (url) => url.replace(/^\/app/, '/')],
])('a gateway that %s', (_name, basePath, change) => {
  test.each(['/%252e/a', '/a%5Cb/c', '/a%2F.%2Fb/c', '/a%2F%2Fb/c', '/%2561/b', '//a%2520b', '/a'])(
    'sends nobody round in a loop from %s',
    async (path) => {
      const visitor = new Visitor(`http://127.0.0.1:${await behindProxy(basePath, '/', change)}`);
      await visitor.open(visitor.base + basePath + path);
      expect(visitor.history.length).toBeLessThan(3);
    },
  );
});

test.each([
  ['/en./members/a.txt', /^\/(en|fr)\/?/, '/'],
  ['/enmembers/a.txt', /^\/(en|fr)/, ''],
])('%s is not passed on once an earlier rewrite has cut it', async (target, prefix, rest) => {
  const rewrite = (req, _res, next) => ((req.url = req.url.replace(prefix, rest)), next());
  const { port } = await startSite({}, { routes: (app, sso) => app.use(rewrite, sso, echo) });
  expect(await rawRequest(port, `GET ${target}`)).toMatch(REFUSED);
  expect(await rawRequest(port, 'GET /en/about')).toContain('APP GET /about');
});
