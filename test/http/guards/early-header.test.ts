import apicache from 'apicache';
import compression from 'compression';
import onHeaders from 'on-headers';
import { stopClock } from '../../support/clock';
import { MEMBER, SESSION, showUser, startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';

const NO_STORE = 'private, no-store';
const GUARDS = ['requireLogin', 'detectLogin', 'optionalLogin'];

const setsFromQuery = (name) => (req, res, next) => {
  if (req.query.value) res.set(name, req.query.value);
  next();
};
const withValue = (path, value) => `${path}?${new URLSearchParams({ value })}`;

/** `handlersFor` gives the middleware of /page. */
const siteWith = (handlersFor, options = {}) =>
  startSite(options, {
    routes: (app, sso) =>
      app.use(sso).get('/members', sso.requireLogin(), showUser).get('/page', handlersFor(sso)),
  });

test.each(GUARDS)('%s spares an earlier Cache-Control only if somebody chose it', async (guard) => {
  const site = await siteWith((sso) => [setsFromQuery('Cache-Control'), sso[guard](), showUser]);
  const visitor = await site.signedIn();
  for (const [earlier, sent = earlier] of [
    ['private', NO_STORE],
    ['private, must-revalidate, no-transform', `${NO_STORE}, no-transform`],
    ['private, no-cache="Set-Cookie"', NO_STORE],
    ['private, x-max-age=60', NO_STORE],
    ['private, max-age=60, s-maxage=60', NO_STORE],
    ['max-age=60', NO_STORE],
    ['private, max-age=60'],
    ['No-Cache, Private'],
  ]) {
    const { headers } = await visitor.send(withValue('/page', earlier));
    expect([earlier, headers['cache-control']]).toEqual([earlier, sent]);
  }
});

test('a second guard makes the response private again', async () => {
  const between = setsFromQuery('Cache-Control');
  const site = await siteWith((sso) => [
    sso.optionalLogin(),
    between,
    sso.requireLogin(),
    showUser,
  ]);
  const { headers } = await (await site.signedIn()).send(withValue('/page', 'private'));
  expect(headers['cache-control']).toBe(NO_STORE);
});

test("apicache, told to skip what is private, gives a stranger nothing of a member's", async () => {
  const cache = apicache.newInstance({});
  const isShared = (_req, res) => !/private/.test(res.getHeader('cache-control'));
  const site = await siteWith((sso) => [
    cache.middleware('1 minute', isShared),
    sso.requireLogin(),
    showUser,
  ]);
  expect((await (await site.signedIn()).send('/page')).json.user).toEqual({ consId: MEMBER });
  const stranger = await site.visitor().send('/page');
  cache.clear();
  expect(stranger.status).toBe(302);
});

test.each(['optionalLogin', 'detectLogin'])(
  'behind %s, a page is private if the session could not be checked',
  async (guard) => {
    const clock = stopClock();
    const store = remoteStore();
    const asksAgain = (sso) => async (req, res) => {
      const before = store.mode;
      store.mode = 'up';
      const user = await sso.getUser(req);
      store.mode = before;
      res.set('Cache-Control', 'max-age=600').json({ user });
    };
    const site = await siteWith((sso) => [sso[guard](), asksAgain(sso)], { store });
    const visitor = await site.signedIn();
    store.mode = 'refusing';
    clock.advance(200);
    // After a run of failures, the session is not even checked.
    for (const failures of [0, 3]) {
      clock.advance(2);
      for (let count = 0; count < failures; count++) await visitor.send('/members');
      if (failures > 0) store.mode = 'up';
      expect(await visitor.send('/page')).toMatchObject({
        json: { user: { consId: MEMBER } },
        headers: { 'cache-control': NO_STORE },
        cookies: [],
      });
    }
  },
);

test("during an outage, detectLogin's page without its user is not kept by the browser", async () => {
  const clock = stopClock();
  const store = remoteStore();
  const earlier = setsFromQuery('Cache-Control');
  const site = await siteWith((sso) => [earlier, sso.detectLogin(), showUser], { store });
  const visitor = await site.signedIn();
  store.mode = 'refusing';
  clock.advance(200);
  const { headers } = await visitor.send(withValue('/page', 'private, max-age=3600'));
  expect(headers['cache-control']).toBe(NO_STORE);
});

describe.each(['optionalLogin', 'detectLogin'])('an anonymous response behind %s', (guard) => {
  test.each([
    ['', 'Cookie, Accept-Encoding'],
    ['Accept-Language', 'Accept-Language, Cookie, Accept-Encoding'],
    ['X-Cookie, Cookies', 'X-Cookie, Cookies, Cookie, Accept-Encoding'],
    ['Origin,cookie', 'Origin,cookie, Accept-Encoding'],
    ['*', '*'],
  ])('whose handler sets Vary to %j varies by Cookie', async (value, sent) => {
    const site = await siteWith((sso) => [
      compression(),
      sso[guard](),
      setsFromQuery('Vary'),
      showUser,
    ]);
    const visitor = site.visitor();
    await visitor.open('/page');
    expect((await visitor.send(withValue('/page', value))).headers.vary).toBe(sent);
  });

  test('varies by Cookie even if an earlier hook replaces Vary', async () => {
    const earlier = (_req, res, next) => (onHeaders(res, () => res.set('Vary', 'Origin')), next());
    const site = await siteWith((sso) => [earlier, sso[guard](), showUser]);
    expect((await site.visitor().open('/page')).headers.vary).toBe('Origin, Cookie');
  });
});

test.each(GUARDS)('behind %s, only a status below 500 renews the cookie', async (guard) => {
  const clock = stopClock();
  const answer = (req, res) => res.writeHead(Number(req.query.value)).end();
  const visitor = await (await siteWith((sso) => [sso[guard](), answer])).signedIn();
  clock.advance(200);
  for (const status of [500, 503]) {
    expect(await visitor.send(withValue('/page', status))).toMatchObject({ status, cookies: [] });
  }
  const { cookies } = await visitor.send(withValue('/page', 499));
  expect(cookies).toEqual([expect.stringContaining(SESSION)]);
});
