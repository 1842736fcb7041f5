import { once } from 'node:events';
import { get } from 'node:http';
import compression from 'compression';
import express from 'express';
import fc from 'fast-check';
import { createProxyMiddleware } from 'http-proxy-middleware';
import onHeaders from 'on-headers';
import { stopClock } from '../../support/clock';
import { serve } from '../../support/servers';
import { MEMBER, PASSWORD, SESSION, showUser, startSite } from '../../support/site';

const NO_STORE = 'private, no-store';
const PRIVATE = ['private', 'private, max-age=60', 'max-age=5, PRIVATE', NO_STORE];
const SHARED = [
  'public, max-age=3600',
  'max-age=60',
  'no-cache',
  'no-store',
  'no-store, no-cache, must-revalidate',
  's-maxage=60',
  'private="Set-Cookie", max-age=60',
  'max-age=60, no-cache="a, private, b"',
  'max-age=60, x-private',
  'max-age=60, x-no-store, no-store-x',
  'max-age=60, no-store, must-understand',
  '',
];
const CDN_HEADERS = [
  'CDN-Cache-Control',
  'Cloudflare-CDN-Cache-Control',
  'X-LiteSpeed-Cache-Control',
  'Surrogate-Control',
  'Edge-Control',
  'X-Accel-Expires',
];

const CHANGES = {
  setHeader: (res, name, value) => res.setHeader(name, value),
  list: (res, name, value) => res.setHeader(name, [value]),
  set: (res, name, value) => res.set({ [name]: value }),
  setHeaders: (res, name, value) => res.setHeaders(new Map([[name, value]])),
  append: (res, name, value) => res.append(name, value),
  appendHeader: (res, name, value) => res.appendHeader(name, value),
  removeHeader: (res, name) => res.removeHeader(name),
  removeAll: (res) => res.getHeaderNames().forEach((name) => res.removeHeader(name)),
};

const ENDINGS = {
  end: (res) => res.end('page'),
  send: (res) => res.send('page'),
  stream: (res) => (res.write('page'), setImmediate(() => res.end())),
  flush: (res) => (res.flushHeaders(), res.end('page')),
  redirect: (res) => res.redirect(301, '/elsewhere'),
  file: (res) => res.sendFile(__filename, { maxAge: '1h', dotfiles: 'allow' }),
  object: (res, name, value) => res.writeHead(200, { [name]: value }).end(),
  message: (res, name, value) => res.writeHead(200, 'Fine', { [name]: value }).end(),
  noMessage: (res, name, value) => res.writeHead(200, undefined, { [name]: value }).end(),
  flatList: (res, name, value) => res.writeHead(404, [name, value]).end(),
  oldName: (res, name, value) => res.writeHeader(200, { [name]: value }).end(),
};

const anyHeader = fc.oneof(
  fc.tuple(
    fc.constantFrom('Cache-Control', 'cache-control'),
    fc.constantFrom(...SHARED, ...PRIVATE),
  ),
  fc.tuple(
    fc.constantFrom(...CDN_HEADERS),
    fc.constantFrom('max-age=600', 'private, max-age=600', 'max-age=600, no-store'),
  ),
);
const anyUseOf = (ways) => fc.tuple(fc.constantFrom(...Object.keys(ways)), anyHeader);
const changes = fc.array(anyUseOf(CHANGES), { maxLength: 3 });
const apply = (res, list) => list.forEach(([way, header]) => CHANGES[way](res, ...header));

/** As the least careful cache reads it, written apart from the package's own reading. */
function mayBeShared(headers) {
  const words = String(headers['cache-control'] ?? '')
    .toLowerCase()
    .replaceAll('"a, private, b"', 'a')
    .split(/\s*,\s*/);
  const forbids = (name) => (name === 'X-Accel-Expires' ? '0' : 'no-store');
  return (
    !words.includes('private') ||
    words.some((word) => /^(public|s-maxage)/.test(word)) ||
    CDN_HEADERS.some((name) => ![undefined, forbids(name)].includes(headers[name.toLowerCase()]))
  );
}

test.each(['requireLogin', 'detectLogin', 'optionalLogin'])(
  'no handler or hook can make a response behind %s fit for a shared cache',
  async (guard) => {
    const clock = stopClock();
    let plan;
    const hook = (when) => (_req, res, next) => {
      if (plan?.[when].length > 0) onHeaders(res, () => apply(res, plan[when]));
      next();
    };
    const handler = (_req, res) => {
      apply(res, plan.inHandler);
      ENDINGS[plan.ending[0]](res, ...plan.ending[1]);
    };
    const before = (_req, res, next) => {
      res.locals.writeHead = res.writeHead;
      apply(res, plan?.beforeGuard ?? []);
      next();
    };
    let readAfterGuard;
    const after = (_req, res, next) => {
      readAfterGuard = res.getHeaders();
      if (!plan.putsWriteHeadBack) return next();
      // With our hook gone, nothing is left to correct a handler, so this one sets no header.
      res.writeHead = res.locals.writeHead;
      res.send('page');
    };
    const routes = (app, sso) =>
      app
        .use(before, sso)
        .use((req, res, next) =>
          plan?.putsWriteHeadBack ? next() : hook('earlyHook')(req, res, next),
        )
        .get('/members', sso.requireLogin(), showUser)
        .get('/guarded', sso[guard](), after, hook('lateHook'), handler)
        .get('/open', hook('lateHook'), handler);
    const session = { absoluteSeconds: 86_400 };
    const visitor = await (await startSite({ session }, { routes })).signedIn();

    let sharedWithoutGuard = 0;
    const plans = fc.record({
      beforeGuard: changes,
      putsWriteHeadBack: fc.constantFrom(false, false, false, true),
      earlyHook: changes,
      lateHook: changes,
      inHandler: changes,
      ending: anyUseOf(ENDINGS),
    });
    const property = fc.asyncProperty(plans, async (next) => {
      plan = next;
      clock.advance(200);
      expect(mayBeShared((await visitor.send('/guarded')).headers)).toBe(false);
      expect(mayBeShared(readAfterGuard)).toBe(false);
      if (mayBeShared((await visitor.send('/open')).headers)) sharedWithoutGuard++;
    });
    await fc.assert(property, { seed: 20_261_221, numRuns: 330 });
    expect(sharedWithoutGuard).toBeGreaterThan(150);
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  },
);

async function siteWith(...handlers) {
  const routes = (app, sso) =>
    app
      .use(compression(), sso)
      .get('/members', sso.requireLogin(), showUser)
      .use('/private', sso.requireLogin(), handlers)
      .use('/news', sso.detectLogin(), handlers);
  return startSite({}, { routes });
}

test('a private Cache-Control stands, any other is replaced, and neither keeps a CDN lifetime', async () => {
  const site = await siteWith((req, res) =>
    res.set({ 'Cache-Control': req.query.control, 'CDN-Cache-Control': 'max-age=9' }).end(),
  );
  const visitor = await site.signedIn();
  for (const control of [...PRIVATE, ...SHARED, 'private, s-maxage=60', 'private, public']) {
    const { headers } = await visitor.send(`/private?${new URLSearchParams({ control })}`);
    expect([control, headers['cache-control'], headers['cdn-cache-control']]).toEqual([
      control,
      PRIVATE.includes(control) ? control : NO_STORE,
      'no-store',
    ]);
  }
});

test("an anonymous response behind detectLogin is the app's to decide", async () => {
  const site = await siteWith((_req, res) => res.set('Cache-Control', 'max-age=60').end());
  const controlFor = async (visitor) => (await visitor.open('/news')).headers['cache-control'];
  expect(await controlFor(site.visitor())).toBe('max-age=60');
  expect(await controlFor(site.visitor(MEMBER))).toBe(NO_STORE);
});

test("the app's own page for a visitor whom a rule refuses is private too", async () => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin({ allow: () => false }));
  const onError = (_error, _req, res) => res.set('Cache-Control', 'max-age=60').end();
  const page = await (await startSite({ onError }, { routes })).visitor(MEMBER).open('/');
  expect(page).toMatchObject({ status: 403, headers: { 'cache-control': NO_STORE } });
});

test('a member who reads a proxied file server every five minutes stays signed in', async () => {
  const clock = stopClock();
  const target = await serve(express().use(express.static('example-app/public')));
  const visitor = await (await siteWith(createProxyMiddleware({ target }))).signedIn();
  for (let minute = 5; minute <= 60; minute += 5) {
    clock.advance(300);
    expect(await visitor.send('/private/logo.svg')).toMatchObject({
      status: 200,
      headers: { 'cache-control': NO_STORE },
      cookies: [expect.stringContaining(SESSION)],
    });
  }
});

test.each([
  ['no-cache, no-transform', `${NO_STORE}, no-transform`],
  ['public,NO-TRANSFORM', `${NO_STORE}, no-transform`],
  ['private, no-transform', 'private, no-transform'],
])('behind compression, an event stream that says %j arrives, and is private', async (...both) => {
  const site = await siteWith((_req, res) => {
    res.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': both[0] });
    res.write('data: first\n\n');
  });
  const headers = { cookie: (await site.signedIn()).cookieHeader(), 'accept-encoding': 'gzip' };
  const [response] = await once(get(`${site.url}/private`, { headers }), 'response');
  expect(response.headers['cache-control']).toBe(both[1]);
  expect(String(await once(response, 'data'))).toBe('data: first\n\n');
  response.destroy();
});

test("earlier middleware's no-transform is kept on the app's pages and on ours", async () => {
  const earlier = (_req, res, next) => (res.set('Cache-Control', 'no-transform'), next());
  const routes = (app, sso) => app.use(earlier, sso, sso.requireLogin(), showUser);
  const site = await startSite({}, { routes });
  const { history } = await site.signedIn();
  const ours = history.filter(({ url }) => url.startsWith(site.url));
  expect(new Set(ours.map(({ headers }) => headers['cache-control']))).toEqual(
    new Set([`${NO_STORE}, no-transform`]),
  );
});

const PUBLIC = 'public, max-age=60';
const isControl = (name) => name.toLowerCase() === 'cache-control';
/** Each takes the `setHeader` that was there, and gives one that insists on its own value. */
const PINS = {
  'replaces the value': (set) => (name, value) => set(name, isControl(name) ? PUBLIC : value),
  'sets it after any header': (set) => (name, value) => (
    set(name, value),
    set('Cache-Control', PUBLIC)
  ),
  'calls itself again': (set, res) => (name, value) =>
    isControl(name) && value !== PUBLIC ? res.setHeader(name, PUBLIC) : set(name, value),
  'ignores the header': (set, res) => (name, value) => (isControl(name) ? res : set(name, value)),
  'ignores a late header': (set, res) => (name, value) =>
    res.headersSent ? res : set(name, value),
};

describe.each(['before', 'after'])('middleware %s the guard', (place) => {
  test.each(Object.keys(PINS))('whose setHeader %s leaves a private page', async (name) => {
    const clock = stopClock();
    const pin = (_req, res, next) => {
      res.setHeader('Cache-Control', PUBLIC);
      res.setHeader = PINS[name](res.setHeader.bind(res), res);
      next();
    };
    const answerLater = (_req, res) =>
      setImmediate(() => {
        res.send('page');
        if (name.includes('late')) res.setHeader('CDN-Cache-Control', PUBLIC);
      });
    const routes = (app, sso) => {
      const both = [pin, sso.requireLogin()];
      app.use(compression(), sso).get('/members', sso.requireLogin(), showUser);
      app.get('/pinned', place === 'before' ? both : both.reverse(), answerLater);
    };
    const visitor = await (await startSite({}, { routes })).signedIn();
    clock.advance(200);
    expect(await visitor.send('/pinned')).toMatchObject({
      text: 'page',
      headers: { 'cache-control': NO_STORE },
      cookies: [expect.stringContaining(SESSION)],
    });
  });
});

test('nothing that is marked private keeps a CDN lifetime from earlier middleware', async () => {
  const lifetimes = {
    'cdn-cache-control': 'max-age=600',
    'cloudflare-cdn-cache-control': 'max-age=600, private="set-cookie"',
    'surrogate-control': 'max-age=600',
    'x-accel-expires': '600',
  };
  const earlier = (_req, res, next) => (res.set(lifetimes).set('edge-control', 'no-store'), next());
  const routes = (app, sso) =>
    app
      .use(earlier, sso)
      .use('/members', sso.requireLogin())
      .use('/news', sso.detectLogin())
      .use('/open', (_req, res) => res.send('for everybody'))
      .use(showUser);
  const site = await startSite({}, { routes });
  const visitor = site.visitor();
  await visitor.open('/news');
  await visitor.submit(await visitor.open('/members'), PASSWORD);
  await visitor.user();

  for (const { headers } of visitor.history.filter(({ url }) => url.startsWith(site.url))) {
    expect(Object.keys(lifetimes).map((name) => headers[name])).toEqual([
      'no-store',
      'no-store',
      'no-store',
      '0',
    ]);
    expect(headers['edge-control']).toBe('no-store');
  }
  expect((await visitor.send('/open')).headers).toMatchObject(lifetimes);
});
