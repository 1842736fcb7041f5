import { posix, win32 } from 'node:path';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import expressStaticGzip from 'express-static-gzip';
import fc from 'fast-check';
import sirv from 'sirv';
import { folderWith } from '../../support/scratch';
import { rawGet, rawRequest, serve } from '../../support/servers';
import { OFFLINE_OPTIONS, showUser, startSite } from '../../support/site';

const paths = ['/members', '/docs/café/', '/notes.txt'];
const PRIVATE = ['members/a.pdf', 'members/index.html', 'docs/café/b.pdf', 'notes.txt'];
const PUBLIC = ['index.html', 'membership/a.pdf', 'docs/members/a.pdf', 'docs/b.pdf'];

const folderOf = (secret, open) =>
  folderWith(
    Object.fromEntries([
      ...secret.map((file) => [file, 'SECRET']),
      ...open.map((file) => [file, 'PUBLIC']),
    ]),
  );

const MOUNTS = {
  'at the root': ['', (app, ...handlers) => app.use(handlers)],
  'at a path': ['/site', (app, ...handlers) => app.use('/site', handlers)],
  'in a router': ['/site', (app, ...handlers) => app.use('/site', express.Router().use(handlers))],
  'in a sub-app': ['/site', (app, ...handlers) => app.use('/site', express().use(handlers))],
  'at a parameter': ['/site', (app, ...handlers) => app.use('/:tenant', handlers)],
};

const percent = (character) => Buffer.from(character).toString('hex').replace(/../g, '%$&');
/** Each is a slash to a file server on Linux, and has a plain spelling. */
const SLASHES = ['/', '/', '//', '/./', '/%2e/', '/x/../', '/x/%2E%2E/'];
const ODD_SLASHES = [
  '%2F',
  '/x/%2E%2E%2f',
  '/x%5Cy/../',
  '\\',
  '%5C',
  '/..%5C../',
  '/../',
  '/x\\y/../',
  '/x%5C..%5C../../',
  '/%00/',
  '/%/',
];

const spellingOf = (files, slashes) =>
  fc.constantFrom(...files).chain((file) =>
    fc
      .tuple(
        ...[...`/${file}`].map((one, index) => {
          // Express itself needs a true slash after the mount path.
          if (one === '/') return fc.constantFrom(...slashes.filter((s) => index || s[0] === '/'));
          return fc.constantFrom(encodeURI(one), encodeURI(one), percent(one));
        }),
        fc.constantFrom('', '', '?a=/members', '?/../x', '?#/../../x'),
      )
      .map((parts) => parts.join('')),
  );

describe.each(Object.entries(MOUNTS))('mounted %s', (_name, [prefix, mount]) => {
  async function start(options) {
    const routes = (app, sso) => {
      mount(app.use(sso), sso.requireLogin(options), express.static(folderOf(PRIVATE, PUBLIC)));
      app.use((error, _req, res, next) => (error ? res.sendStatus(400) : next()));
    };
    const site = await startSite({}, { routes });
    return { site, get: (host, path) => rawGet(site.port, host + prefix + path) };
  }
  const host = fc.constantFrom('', '', 'http://example.org');
  const check = (spelling, numRuns, predicate) =>
    fc.assert(fc.asyncProperty(host, spelling, predicate), { seed: 20_261_220, numRuns });

  test('an anonymous request never gets a guarded file', async () => {
    const [guarded, open] = [await start({ paths }), await start({ paths: ['/elsewhere'] })];
    let servedWithoutGuard = 0;
    await check(
      spellingOf(PRIVATE, [...SLASHES, ...SLASHES, ...SLASHES, ...ODD_SLASHES]),
      150,
      async (...target) => {
        expect(await guarded.get(...target)).not.toContain('SECRET');
        if ((await open.get(...target)).includes('SECRET')) servedWithoutGuard++;
      },
    );
    expect(servedWithoutGuard).toBeGreaterThan(50);
  });

  test('public files are served untouched, and a member gets the others', async () => {
    const { site, get } = await start({ paths });
    await check(spellingOf(PUBLIC, SLASHES), 60, async (...target) => {
      expect(await get(...target)).toMatch(/Cache-Control: public.*PUBLIC$/s);
    });
    expect((await site.visitor('1001').open(`${prefix}/docs/café/b.pdf`)).text).toBe('SECRET');
  });
});

test('a link that begins with two slashes ends on its file, on our own host', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin({ paths }), express.static(folderOf(PRIVATE, PUBLIC)));
  const site = await startSite({}, { routes });
  expect(await site.visitor('1001').open(`${site.url}//members/a.pdf`)).toMatchObject({
    url: `${site.url}/members/a.pdf`,
    text: 'SECRET',
  });
});

test('sirv in development, which leaves %2F undecoded, serves no guarded file', async () => {
  const fileServer = sirv(folderOf(PRIVATE, PUBLIC), { dev: true });
  const answerOf = async (app) =>
    rawRequest(new URL(await serve(app)).port, 'GET /a%2Fb/../members/a.pdf');
  expect(await answerOf(express().use(fileServer))).toContain('SECRET');
  expect(await answerOf(express().use(luminateSso(OFFLINE_OPTIONS), fileServer))).toMatch(
    'HTTP/1.1 400',
  );
});

const asUrl = (path) => new URL(`http://host${path}`).pathname;
const onWindows = (path) => win32.join('C:\\', path).slice(2).replaceAll('\\', '/');
/** The orders in which file servers decode and resolve a path. The file system resolves it last. */
const READINGS = [
  decodeURIComponent,
  decodeURI,
  (path) => decodeURIComponent(asUrl(path)),
  (path) => decodeURI(asUrl(path)),
  (path) => decodeURIComponent(posix.normalize(path)),
].flatMap((read) => [(path) => posix.normalize(read(path)), (path) => onWindows(read(path))]);

test('a path that any order of decoding and resolving takes to a guarded file is guarded or refused', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin({ paths: ['/a/b/c'] }), (req, res) => res.json({ url: req.url }));
  const { port } = await startSite({}, { routes });
  const name = fc.constantFrom('x', '', '.', '%2e', '%2E%2e', 'x%2Fy', 'x%5Cy', 'x\\y', '..%2Fx');
  const detour = fc.oneof(
    fc.constantFrom('/', '/', '%2F', '\\', '%5C'),
    fc.tuple(name, fc.constantFrom('..', '..', '%2e.')).map((names) => `/${names.join('/')}/`),
  );
  const anyPath = fc
    .tuple(detour, detour, detour, detour)
    .map(
      ([first, second, third, fourth]) =>
        `${first[0] === '/' ? '' : '/'}${first}a${second}b${third}c${fourth}file`,
    );

  let disputed = 0;
  const property = fc.asyncProperty(anyPath, async (path) => {
    const finds = READINGS.filter((read) => read(path) === '/a/b/c/file').length;
    if (finds > 0) {
      // A redirect may lead somewhere else, but never with the private names still in dispute.
      const answer = await rawGet(port, path);
      expect(answer).toMatch(/^HTTP\/1.1 (302|400)|"url":"(?!\/a\/b\/c\/)[\w/]+"/);
    }
    if (finds > 0 && finds < READINGS.length) disputed++;
  });
  await fc.assert(property, { seed: 20_261_224, numRuns: 1000 });
  expect(disputed).toBeGreaterThan(300);
});

const LISTED = ['index.html', 'board/index.html', 'old/index.htm', 'minutes.html', 'report.pdf'];
const UNLISTED = ['board/logo.svg', 'board/news/index.html', 'minutes.pdf', 'report.html'];
const withCompressed = (files) => files.flatMap((file) => [file, `${file}.gz`, `${file}.br`]);
/** Every name that one of the file servers might know a file by. */
const namesOf = (files) =>
  withCompressed(files).flatMap((file) => {
    const bare = file.replace(/\.html?$/, '');
    return [file, bare, `${bare}/`, bare.replace(/index$/, ''), bare.replace(/\/?index$/, '')];
  });

const serveStatic = { index: ['index.html', 'index.htm'], extensions: ['html', 'htm'] };
describe.each(
  Object.entries({
    'express.static': (folder) => express.static(folder, serveStatic),
    'express-static-gzip': (folder) =>
      expressStaticGzip(folder, { enableBrotli: true, serveStatic }),
    sirv: (folder) => sirv(folder, { gzip: true, brotli: true }),
    'sirv in development': (folder) => sirv(folder, { gzip: true, brotli: true, dev: true }),
  }),
)('paths that name files, before %s', (_name, fileServer) => {
  let guarded, open;
  beforeEach(async () => {
    const folder = folderOf(withCompressed(LISTED), withCompressed(UNLISTED));
    const start = async (...guards) => {
      const routes = (app, sso) =>
        app.use(sso, ...guards.map((paths) => sso.requireLogin({ paths })), fileServer(folder));
      const { port } = await startSite({}, { routes });
      return (path, coding) => rawGet(port, path, `Accept-Encoding: ${coding}`);
    };
    [guarded, open] = [await start(LISTED.map((file) => `/${file}`)), await start()];
  });

  /** Gives how many of the requests got a file when there was no guard. */
  async function compare(files, slashes, expectation) {
    let served = 0;
    const coding = fc.constantFrom('identity', 'gzip', 'br');
    const names = [...new Set(namesOf(files))];
    const spelling = spellingOf(names, ['/', '/', '/', ...slashes]);
    const property = fc.asyncProperty(spelling, coding, async (...target) => {
      const content = /SECRET|PUBLIC/;
      const without = content.exec(await open(...target))?.[0];
      expectation(content.exec(await guarded(...target))?.[0], without);
      if (without) served++;
    });
    await fc.assert(property, { seed: 20_261_221, numRuns: 200 });
    return served;
  }

  test('an anonymous request never gets a listed file, under any name', async () => {
    const served = await compare(LISTED, [...SLASHES, '%2F', '/x%2Fy/../'], (got) =>
      expect(got).not.toBe('SECRET'),
    );
    expect(served).toBeGreaterThan(40);
  });

  test('every other file is served as without the guard', async () => {
    const served = await compare(UNLISTED, SLASHES, (got, without) => expect(got).toBe(without));
    expect(served).toBeGreaterThan(20);
  });
});

test.each([
  ['/board/index.html', '/board/', 302],
  ['/board/index.html', '/board/logo.svg', 200],
  ['/index.html', '/', 302],
  ['/index.html', '/about', 200],
  ['/minutes.html', '/minutes', 302],
  ['/minutes.html', '/minutes/2026', 200],
  ['/report.pdf', '/report', 200],
  ['/list.csv.gz', '/list.csv', 302],
  ['/minutes.html.bak', '/minutes.bak', 200],
  ['/docs/reindex.html', '/docs/re', 200],
  ['/members%5Cboard', '/members/board/a.pdf', 302],
])('with %s listed, %s gets %i', async (listed, path, status) => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin({ paths: [listed] }), showUser);
  expect((await (await startSite({}, { routes })).visitor().send(path)).status).toBe(status);
});

test.each([
  ['/MEMBERS/a', 302],
  ['/member%C5%BF/a', 302],
  ['/docs/CAFE%CC%81', 302],
  ['/members::$INDEX_ALLOCATION/a', 302],
  ['/members', 302],
  ['/members;x', 302],
  ['/members;x/a', 302],
  ['/;x/members', 302],
  ['/x/..;/members', 302],
  ['/members./a', 302],
  ['/members.%20./a', 302],
  ['/notes.txt%C2%A0', 302],
  ['/notes.txt%3F/x', 302],
  ['/notes.txt%2523', 302],
  ['/docs/caf%25C3%25A9/b.pdf', 302],
  ['/x/../members/a', 302],
  ['/x%5C..%5Cmembers', 400],
  ['/%E0%A4%A', 400],
  ['/a%2Fb/../members/a.pdf', 400],
  ['/a%2Fb/../docs', 400],
  ['/a%5cb/%2E%2E/docs', 400],
  ['/a\\b/../docs#', 400],
  ['/tags/a%2Fb', 400],
  ['/members/../not-routed-as-members', 200],
  ['/../not-out-of-the-mount', 200],
  ['/a/b/../../docs', 200],
  ['/docs;members', 200],
  ['/.members', 200],
  ['/docs?next=/a%2Fb/../c', 200],
  ['/members.html', 200],
  ['/docs', 200],
  ['/docs/cafe', 200],
])('%s, as other file systems or a router would read it, gets %i', async (path, status) => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin({ paths }), showUser);
  const { port } = await startSite({}, { routes });
  expect(await rawGet(port, path)).toMatch(`HTTP/1.1 ${status}`);
});

test('a listed name is found however much is written after it', async () => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin({ paths }), showUser);
  const { port } = await startSite({}, { routes });
  for (const filler of ['.', '%20', ';', '/;', '/%CC%81']) {
    expect(await rawGet(port, `/members${filler.repeat(1000)}/a`)).toMatch('HTTP/1.1 302');
    expect(await rawGet(port, `/public${filler.repeat(1000)}/a`)).toMatch('HTTP/1.1 200');
  }
  expect(await rawGet(port, `${'/;'.repeat(1000)}/members`)).toMatch('HTTP/1.1 302');
});
