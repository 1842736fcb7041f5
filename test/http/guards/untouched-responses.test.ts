import { once } from 'node:events';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import compression from 'compression';
import fc from 'fast-check';
import { stopClock } from '../../support/clock';
import { MEMBER, SESSION, startSite } from '../../support/site';

const GUARDS = ['requireLogin', 'detectLogin', 'optionalLogin'];

const VALUES = {
  'Cache-Control': ['private', 'max-age=60', 'no-cache, no-transform', 'no-store', 'public'],
  'CDN-Cache-Control': ['max-age=60', 'no-store'],
  'X-Accel-Expires': ['0', 60],
  'Set-Cookie': ['a=1', 'b=2; Path=/', 'c=3'],
  Link: ['</a.css>; rel=preload', '</b.js>; rel=preload'],
  Vary: ['Cookie', 'Accept'],
  Expires: ['Thu, 01 Jan 2099 00:00:00 GMT'],
  'X-Count': [0, 7, ''],
};
const anyHeader = fc.constantFrom(...Object.keys(VALUES)).chain((name) => {
  const value = fc.constantFrom(...VALUES[name]);
  return fc.tuple(
    fc.constantFrom(name, name.toLowerCase()),
    fc.oneof(value, fc.array(value.map(String), { minLength: 1, maxLength: 2 })),
  );
});

const SETTERS = {
  setHeader: (res, name, value) => res.setHeader(name, value),
  appendHeader: (res, name, value) => res.appendHeader(name, value),
  setHeaders: (res, name, value) => res.setHeaders(new Map([[name, value]])),
  set: (res, name, value) => res.set(name, value),
  append: (res, name, value) => res.append(name, value),
  ifAbsent: (res, name, value) => res.hasHeader(name) || res.setHeader(name, value),
  // Another header stays, since Node treats a response that has lost its last one in a way of its own.
  removeHeader: (res, name) => res.setHeader('X-Stays', '1').removeHeader(name),
};
const anyChanges = fc.oneof(
  fc.constant([]),
  fc.array(fc.tuple(fc.constantFrom(...Object.keys(SETTERS)), anyHeader), { maxLength: 4 }),
);

const SHAPES = {
  object: Object.fromEntries,
  flatList: (pairs) => pairs.flat(),
  pairs: (pairs) => pairs,
};
const BODY = 'A page that is long enough to be compressed. '.repeat(30);
const ENDINGS = {
  end: (res, status) => res.status(status).end(BODY),
  send: (res, status) => res.status(status).send(BODY),
  stream: (res) => (res.type('text').write(BODY), setImmediate(() => res.end())),
  flush: (res) => (res.flushHeaders(), res.end(BODY)),
  redirect: (res) => res.redirect('/elsewhere'),
  file: (res) => res.sendFile(__filename, { maxAge: '1h', dotfiles: 'allow' }),
  statusAlone: (res, status) => res.writeHead(status).end(BODY),
  headers: (res, status, headers) => res.writeHead(status, headers).end(BODY),
  message: (res, status, headers) => res.writeHead(status, 'Fine', headers).end(BODY),
  noMessage: (res, status, headers) => res.writeHead(status, undefined, headers).end(BODY),
  oldName: (res, status, headers) => res.writeHeader(status, headers).end(BODY),
};

const anyPlan = fc.record({
  beforeGuard: anyChanges,
  inHandler: anyChanges,
  ending: fc.constantFrom(...Object.keys(ENDINGS)),
  status: fc.constantFrom(200, 204, 404),
  shape: fc.constantFrom(...Object.keys(SHAPES)),
  headers: fc.array(anyHeader, { maxLength: 5 }),
});

const apply = (res, changes) =>
  structuredClone(changes).forEach(([way, header]) => SETTERS[way](res, ...header));

function answerBy(plan, res) {
  apply(res, plan.inHandler);
  ENDINGS[plan.ending](res, plan.status, SHAPES[plan.shape](structuredClone(plan.headers)));
}

const APPS = {
  'a plain app': (app) => app,
  'an app that sets no header of its own': (app) => app.disable('x-powered-by'),
  'an app with compression': (app) => app.use(compression()),
};

/** Whether the plan keeps clear of the forms that fail, or lose headers, even with no guard. */
function worksUnguarded(app, { beforeGuard, inHandler, ending, shape, headers }) {
  const isHooked = app.includes('compression');
  const hasHeaders = !app.includes('no header') || beforeGuard.length + inHandler.length > 0;
  const repeats = new Set(headers.map(([name]) => name.toLowerCase())).size < headers.length;
  if (isHooked) return !['noMessage', 'oldName'].includes(ending);
  if (shape === 'pairs') return !hasHeaders;
  return !(shape === 'flatList' && repeats && hasHeaders && process.version.startsWith('v20.'));
}

/** The response, with each header as the list of its lines. */
async function answerOf(url, cookie) {
  const request = get(url, { headers: { cookie, 'accept-encoding': 'gzip' } });
  const [response] = await once(request, 'response');
  const { statusCode, statusMessage, headersDistinct } = response;
  const headers = { ...headersDistinct, date: undefined };
  return { statusCode, statusMessage, headers, body: (await buffer(response)).toString('base64') };
}

/** What the manual says that a guard makes of a `Cache-Control`, on admitting and on leaving. */
function privateForm(lines, { isAdmitting }) {
  const words = [lines ?? []].flat().join().split(/, ?/);
  const kept = words.includes('no-transform') ? ', no-transform' : '';
  const isChosen = words.includes('max-age=60') || words.includes('no-cache');
  const stands = words.includes('private') && !words.includes('public');
  return stands && (isChosen || !isAdmitting) ? lines : [`private, no-store${kept}`];
}

/** A guard's first mark, for a route that has no guard. */
function markByHand(_req, res, next) {
  const marked = privateForm(res.getHeader('cache-control'), { isAdmitting: true });
  res.setHeader('Cache-Control', marked);
  next();
}

const givesControlToWriteHead = ({ ending, headers }) =>
  ['headers', 'message', 'noMessage', 'oldName'].includes(ending) &&
  headers.some(([name]) => name.toLowerCase() === 'cache-control');

/** What the manual says that a guard makes of these headers as they leave. */
function asPromised(headers) {
  return {
    ...headers,
    'cache-control': privateForm(headers['cache-control'], { isAdmitting: false }),
    'cdn-cache-control': headers['cdn-cache-control'] && ['no-store'],
    'x-accel-expires': headers['x-accel-expires'] && ['0'],
  };
}

describe.each(Object.keys(APPS))('in %s', (name) => {
  test.each(GUARDS)('%s changes nothing but who may keep the response', async (guard) => {
    const clock = stopClock();
    let plan;
    const earlier = (_req, res, next) => (apply(res, plan.beforeGuard), next());
    const handler = (_req, res) => answerBy(plan, res);
    const routes = (app, sso) =>
      APPS[name](app)
        .get('/open', earlier, handler)
        .get('/marked', earlier, markByHand, (_req, res) => (apply(res, plan.inHandler), res.end()))
        .use(sso)
        .get('/guarded', earlier, sso[guard](), handler);
    const site = await startSite({ session: { idleSeconds: 20_000 } }, { routes });
    const cookie = await site.luminate.cookieFor(site.url, MEMBER);
    clock.advance(2000);

    let renewals = 0;
    const plans = anyPlan.filter((one) => worksUnguarded(name, one));
    const property = fc.asyncProperty(plans, async (next) => {
      plan = next;
      clock.advance(5);
      const open = await answerOf(`${site.url}/open`, cookie);
      // A handler may add to the guard's first mark, or leave it because a value is there already.
      if (!givesControlToWriteHead(plan)) {
        const marked = await answerOf(`${site.url}/marked`, cookie);
        open.headers['cache-control'] = marked.headers['cache-control'];
      }
      const guarded = await answerOf(`${site.url}/guarded`, cookie);
      const cookies = guarded.headers['set-cookie'] ?? [];
      const own = cookies.filter((line) => !line.startsWith(`${SESSION}=`));
      renewals += cookies.length - own.length;
      guarded.headers['set-cookie'] = own.length > 0 ? own : undefined;
      expect(guarded).toEqual({ ...open, headers: asPromised(open.headers) });
    });
    await fc.assert(property, { seed: 20_261_224, numRuns: 300 });
    expect(renewals).toBe(150);
  });
});

describe.each(Object.keys(APPS))('for an anonymous visitor in %s', (name) => {
  test('optionalLogin changes nothing but Vary', async () => {
    let plan;
    const earlier = (_req, res, next) => (apply(res, plan.beforeGuard), next());
    const handler = (_req, res) => answerBy(plan, res);
    const routes = (app, sso) =>
      APPS[name](app)
        .get('/open', earlier, handler)
        .get('/guarded', sso, earlier, sso.optionalLogin(), handler);
    const site = await startSite({}, { routes });
    const namesIn = ({ vary = [] }) => new Set(vary.join().split(/, ?/).filter(Boolean));

    const plans = anyPlan.filter((one) => worksUnguarded(name, one));
    const property = fc.asyncProperty(plans, async (next) => {
      plan = next;
      const open = await answerOf(`${site.url}/open`, '');
      const guarded = await answerOf(`${site.url}/guarded`, '');
      expect(namesIn(guarded.headers)).toEqual(namesIn(open.headers).add('Cookie'));
      expect(guarded).toEqual({
        ...open,
        headers: { ...open.headers, vary: guarded.headers.vary },
      });
    });
    await fc.assert(property, { seed: 20_261_225, numRuns: 200 });
  });
});

test('a flat list keeps its repeated headers behind a guard, on every version of Node', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), (_req, res) =>
      res.writeHead(200, ['Set-Cookie', 'a=1', 'Set-Cookie', 'b=2']).end(),
    );
  const page = await (await startSite({}, { routes })).visitor(MEMBER).open('/');
  expect(page.cookies).toEqual(['a=1', 'b=2']);
});

test.each([
  [undefined, { 'x-mine': 'kept' }],
  [null, ['x-mine', 'kept']],
  ['Fine', { 'x-mine': 'kept' }],
  [{ 'x-mine': 'kept' }, undefined],
])('writeHead(200, %j, %j) keeps its headers while a renewal is due', async (...args) => {
  const clock = stopClock();
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), (_req, res) => res.writeHead(200, ...args).end());
  const visitor = (await startSite({}, { routes })).visitor(MEMBER);
  await visitor.open('/');
  clock.advance(200);
  expect(await visitor.send('/')).toMatchObject({
    headers: { 'x-mine': 'kept' },
    cookies: [expect.stringContaining(SESSION)],
  });
});

test('once the app has set a header, writeHead keeps the last of a repeated name, as Node does', async () => {
  const routes = (app, sso) =>
    app.disable('x-powered-by').use(sso, sso.requireLogin(), (_req, res) => {
      res.setHeader('Cache-Control', 'private');
      res.writeHead(200, { Link: '</a.css>', link: '</b.css>' }).end();
    });
  const page = await (await startSite({}, { routes })).visitor(MEMBER).open('/');
  expect(page.headers.link).toBe('</b.css>');
});
