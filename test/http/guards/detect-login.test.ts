import { stopClock } from '../../support/clock';
import { MEMBER, PASSWORD, showUser, startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';
import { NAVIGATION } from '../../support/visitor';

describe.each(['POST', 'GET'])('detectLogin by %s', (loginTestMethod) => {
  test('signs in a visitor who is logged in at Luminate', async () => {
    const site = await startSite({ loginTestMethod });
    const page = await site.visitor(MEMBER).open('/news?a=1');
    expect(page).toMatchObject({ path: '/news?a=1', json: { user: { consId: MEMBER } } });
    expect(page.headers['cache-control']).toBe('private, no-store');
  });

  test('lets anyone else through, and remembers the no for 15 minutes', async () => {
    const clock = stopClock();
    const site = await startSite({ loginTestMethod });
    const visitor = site.visitor();
    const page = await visitor.open('/news?a=1');
    expect(page).toMatchObject({ path: '/news?a=1', json: { user: null } });
    expect(page.headers['cache-control']).toBe('private, no-cache');
    clock.advance(899);
    expect((await visitor.send('/news')).status).toBe(200);
    clock.advance(1);
    await visitor.open('/news');
    const trips = site.callsTo('loginTest').filter(({ parameters }) => parameters.success_redirect);
    expect(trips).toHaveLength(2);
    expect(site.events).toEqual([]);
  });

  test.each([
    ['a wrong secret', { apiSecret: 'a-wrong-secret-of-good-length' }, {}, 'signature_invalid'],
    ['a wrong key', { apiKey: 'wrong' }, {}, 'api_key_refused'],
    ['a clock that is off', {}, { clockOffsetSeconds: 500 }, 'outside_replay_window'],
    ['unfilled placeholders', {}, { unfilledPlaceholders: 'all' }, 'placeholders_unfilled'],
    [
      'a store outage',
      { store: Object.assign(remoteStore(), { mode: 'refusing' }) },
      {},
      'store_unavailable',
    ],
    ['a refusal by onLogin', { onLogin: () => false }, {}, 'login_refused'],
  ])('after %s the visitor still gets the page', async (_name, options, switches, code) => {
    const site = await startSite({ loginTestMethod, ...options }, { switches });
    const visitor = site.visitor(MEMBER);
    expect(await visitor.open('/news?a=1')).toMatchObject({
      path: '/news?a=1',
      status: 200,
      json: { user: null },
    });
    expect(site.eventsOf('error')).toMatchObject([{ code }]);
    expect((await visitor.send('/news')).status).toBe(200);
  });

  test('an instance that cannot open the state sends the visitor home, not to an error', async () => {
    const site = await startSite({ loginTestMethod, baseUrl: 'https://example.org' });
    const other = await startSite(
      { loginTestMethod, baseUrl: site.url, sessionSecret: 'x'.repeat(32) },
      { luminate: site.luminate },
    );
    const visitor = site.visitor(MEMBER);
    const { location } = await visitor.send('/news');
    visitor.port = other.port;
    expect(await visitor.open(location)).toMatchObject({ path: '/', status: 200 });
    expect(other.eventsOf('error')).toMatchObject([{ code: 'state_invalid' }]);
    visitor.jar().clear();
    expect((await visitor.open(location)).path).toBe('/?luminate_checked=1');
  });

  test.each([
    ['every cookie', () => false],
    ['the marker cookie', (name) => !name.endsWith('_asked')],
  ])('with %s blocked there is no loop', async (_name, keepsCookie) => {
    const visitor = Object.assign((await startSite({ loginTestMethod })).visitor(), {
      keepsCookie,
    });
    expect(await visitor.open('/news')).toMatchObject({
      path: '/news?luminate_checked=1',
      status: 200,
    });
    expect(await visitor.open('/news?a=1')).toMatchObject({
      path: '/news?a=1&luminate_checked=1',
      status: 200,
    });
  });

  test('a visitor on www ends on the main host, with a clean URL', async () => {
    const site = await startSite({ loginTestMethod, baseUrl: 'https://example.org' });
    const page = await site.visitor(MEMBER).open('https://www.example.org/news');
    expect(page).toMatchObject({
      url: 'https://example.org/news',
      json: { user: { consId: MEMBER } },
    });
  });

  test('if Luminate is down, the visitor gets the page', async () => {
    const site = await startSite({ loginTestMethod }, { switches: { outage: 'maintenance-page' } });
    expect(await site.visitor().send('/news')).toMatchObject({ status: 200, json: { user: null } });
  });

  test('with skipWhileDown off, they get it at the next try', async () => {
    const routes = (app, sso) => app.use(sso, sso.detectLogin({ skipWhileDown: false }), showUser);
    const switches = { outage: 'maintenance-page' };
    const visitor = (await startSite({ loginTestMethod }, { switches, routes })).visitor();
    expect((await visitor.open('/news')).text).toContain('Down for maintenance');
    expect((await visitor.send('/news')).status).toBe(200);
  });
});

test('a yes holds nothing off, unless sessions keep ending at once', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  for (const user of [{ consId: MEMBER }, { consId: MEMBER }, null]) {
    expect((await visitor.open('/news')).json.user).toEqual(user);
    await site.sso.revokeSessions(MEMBER);
    clock.advance(1);
  }
});

test('recheckSeconds sets how long a no is remembered', async () => {
  const clock = stopClock();
  const routes = (app, sso) => app.use(sso, sso.detectLogin({ recheckSeconds: 60 }), showUser);
  const visitor = (await startSite({}, { routes })).visitor();
  await visitor.open('/');
  clock.advance(60);
  expect((await visitor.send('/')).status).toBe(302);
});

test.each([
  ['curl', {}],
  [
    'Googlebot',
    { ...NAVIGATION, 'user-agent': 'Mozilla/5.0 (compatible; Googlebot/2.1) Chrome/156.0' },
  ],
  ['a link preview', { ...NAVIGATION, 'user-agent': 'facebookexternalhit/1.1' }],
  ['a prefetch', { ...NAVIGATION, 'sec-purpose': 'prefetch;prerender' }],
  ['an old prefetch', { ...NAVIGATION, purpose: 'prefetch' }],
  ['a frame', { ...NAVIGATION, 'sec-fetch-dest': 'iframe' }],
  ['a fetch', { 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' }],
])('%s gets the page at once, with no cookie', async (_name, headers) => {
  const visitor = (await startSite()).visitor(MEMBER);
  expect(await visitor.send('/news', { headers })).toMatchObject({ status: 200, cookies: [] });
});

test('a phone made by Cubot is not a robot', async () => {
  const headers = { ...NAVIGATION, 'user-agent': 'Mozilla/5.0 (Linux; Android 10; CUBOT X30)' };
  expect((await (await startSite()).visitor().send('/news', { headers })).status).toBe(302);
});

test('a URL too long to come back to is served as it is', async () => {
  const visitor = (await startSite()).visitor(MEMBER);
  expect((await visitor.send(`/news?q=${'x'.repeat(3000)}`)).status).toBe(200);
});

describe('after a logout', () => {
  test.each(['none', 'internal-error', 'maintenance-page'])(
    "nobody is signed straight back in (Luminate's outage: %s)",
    async (outage) => {
      const clock = stopClock();
      const site = await startSite();
      const visitor = await site.signedIn();
      site.luminate.set({ outage });
      await visitor.open('/auth/logout', { method: 'POST' });
      site.luminate.set({ outage: 'none' });

      expect(await visitor.send('/news')).toMatchObject({ status: 200, json: { user: null } });
      // Unless Luminate confirmed the logout, the visitor is not asked about again.
      clock.advance(900);
      expect((await visitor.send('/news')).status).toBe(outage === 'none' ? 302 : 200);
    },
  );

  test('a visit to www does not sign the visitor back in either', async () => {
    const visitor = await (await startSite({ baseUrl: 'https://example.org' })).signedIn();
    await visitor.post('/auth/logout', {});
    expect((await visitor.open('https://www.example.org/news')).json.user).toBeNull();
  });

  test('a deliberate sign-in turns detection on again', async () => {
    const clock = stopClock();
    const visitor = await (await startSite()).signedIn();
    await visitor.post('/auth/logout', {});
    clock.advance(1);
    await visitor.submit(await visitor.open('/auth/password'), {
      ...PASSWORD,
      remember_me: 'true',
    });
    clock.advance(3600);
    expect((await visitor.open('/news')).json.user).toEqual({ consId: MEMBER });
  });
});

describe('skipWhileDown', () => {
  const routes = (app, sso) =>
    app
      .use(sso)
      .use('/members', sso.requireLogin())
      .use('/news', sso.detectLogin({ skipWhileDown: true }))
      .use(showUser);

  test.each(['maintenance-page', 'hang'])(
    'during an outage (%s) everybody gets the page from one look, and is asked once it is over',
    async (outage) => {
      const clock = stopClock();
      const site = await startSite({}, { routes, switches: { outage } });
      const visitors = [site.visitor(MEMBER), site.visitor(), site.visitor()];
      for (const page of await Promise.all(visitors.map((one) => one.send('/news')))) {
        expect(page).toMatchObject({
          status: 200,
          cookies: [],
          headers: { 'cache-control': 'private, no-cache' },
        });
      }
      site.luminate.set({ outage: 'none' });
      clock.advance(14.9);
      expect((await visitors[0].send('/news')).status).toBe(200);
      expect(site.luminate.requests).toHaveLength(1);
      expect(site.events).toMatchObject([{ type: 'error', code: 'luminate_unavailable' }]);

      clock.advance(0.1);
      expect((await visitors[0].open('/news')).json.user).toEqual({ consId: MEMBER });
    },
  );

  test.each([
    [{ loginTestMethod: 'GET' }, { refusedVerb: 'POST' }],
    [{}, { anonymousAs: 'cons-id-0', answerFormat: 'xml' }],
    [{}, { outage: 'internal-error' }],
  ])('with %j, a site with %j counts as up', async (options, switches) => {
    const site = await startSite(options, { routes, switches });
    expect((await site.visitor().send('/news')).status).toBe(302);
  });

  test('nobody who needs no trip causes a look, and a known outage holds off a re-check', async () => {
    const clock = stopClock();
    const switches = { loginTestUrlCarries: 'nothing' };
    const site = await startSite({ revalidate: { everySeconds: 60 } }, { routes, switches });
    const [member, asked] = [await site.signedIn(), site.visitor()];
    await asked.open('/news');
    site.luminate.set({ outage: 'maintenance-page' });
    site.luminate.requests.length = 0;
    clock.advance(60);
    await Promise.all([
      member.send('/news'),
      asked.send('/news'),
      site.visitor().send('/news', { headers: {} }),
    ]);
    expect(site.luminate.requests).toEqual([]);

    clock.advance(300);
    await site.visitor().send('/news');
    expect((await member.send('/news')).json.user).toEqual({ consId: MEMBER });
  });
});

test('with skipWhileDown, a re-check by trip waits for a look at Luminate too', async () => {
  const clock = stopClock();
  const routes = (app, sso) => app.use(sso, sso.detectLogin({ skipWhileDown: true }), showUser);
  const switches = { loginTestUrlCarries: 'nothing' };
  const site = await startSite({ revalidate: { everySeconds: 60 } }, { routes, switches });
  const visitor = await site.signedIn();
  site.luminate.set({ outage: 'maintenance-page' });
  clock.advance(300);
  expect((await visitor.send('/news')).json.user).toEqual({ consId: MEMBER });
  site.luminate.set({ outage: 'none' });
  clock.advance(15);
  expect((await visitor.send('/news')).location).toContain('/auth/start');
});

test('the browser cookie does not grow with the number of trips', async () => {
  const clock = stopClock();
  const visitor = (await startSite()).visitor();
  const lengths = [];
  for (let trip = 0; trip < 6; trip++) {
    await visitor.open('/news');
    lengths.push(visitor.jar().get('luminate_session_browser').length);
    clock.advance(900);
  }
  expect(lengths[2]).toBeGreaterThan(lengths[0]);
  expect(lengths[5]).toBe(lengths[2]);
});

test('a cookie that decodes to what no header may hold gives no 500', async () => {
  const visitor = (await startSite()).visitor();
  const id = 'aaaaaaaaaaaa';
  visitor.jar().set('luminate_session_asked', '1.%E2%82%AC');
  visitor
    .jar()
    .set('luminate_session_logout', id)
    .set(`luminate_session_logout_${id}`, `lifted.${id}.1`);
  expect((await visitor.open('/news')).status).toBe(200);
});
