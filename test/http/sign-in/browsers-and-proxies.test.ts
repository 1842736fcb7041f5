import { setTimeout as sleep } from 'node:timers/promises';
import compression from 'compression';
import cookieParser from 'cookie-parser';
import express from 'express';
import helmet from 'helmet';
import { stopClock } from '../../support/clock';
import {
  callbackFor,
  MEMBER,
  PASSWORD,
  SESSION,
  showUser,
  startSite,
  TRUSTEE,
} from '../../support/site';
import { NAVIGATION } from '../../support/visitor';

describe.each(['POST', 'GET'])('by %s', (loginTestMethod) => {
  test('ten tabs with no cookies each end signed in on their own page', async () => {
    const visitor = (await startSite({ loginTestMethod })).visitor(MEMBER);
    const paths = Array.from({ length: 10 }, (_, tab) => `/members/${tab}`);
    const pages = await Promise.all(paths.map((path) => visitor.open(path)));
    expect(pages.map(({ path, json }) => [path, json.user.consId])).toEqual(
      paths.map((path) => [path, MEMBER]),
    );
  });

  test('100 abandoned sign-ins leave one small cookie, and the next one works', async () => {
    const visitor = (await startSite({ loginTestMethod })).visitor(MEMBER);
    for (let count = 0; count < 100; count++) {
      await visitor.open(`/members/${count}`, { stopBefore: '/CRConsAPI' });
    }
    expect(visitor.cookieHeader().length).toBeLessThan(100);
    expect((await visitor.open('/members')).status).toBe(200);
  });

  test('blocked cookies end in a page that says so', async () => {
    const site = await startSite({ loginTestMethod });
    const page = await Object.assign(site.visitor(MEMBER), { keepsCookie: () => false }).open(
      '/members',
    );
    expect(page).toMatchObject({ status: 400, code: 'cookies_required' });
    expect(page.text).toContain('Cookies are needed');
    expect(site.callsTo('loginTest')).toHaveLength(loginTestMethod === 'POST' ? 0 : 1);
  });

  test('a CDN that drops only the session cookie causes no loop', async () => {
    const clock = stopClock();
    const site = await startSite({ loginTestMethod, onLogin: () => void clock.advance(1) });
    const visitor = Object.assign(site.visitor(MEMBER), {
      keepsCookie: (name) => name !== SESSION,
    });
    expect((await visitor.open('/members')).code).toBe('cookies_required');
    expect(site.eventsOf('login')).toHaveLength(3);

    visitor.keepsCookie = () => true;
    clock.advance(30);
    expect((await visitor.open('/members')).status).toBe(200);
  });

  test('a visitor on www signs in on the main host, now and next time', async () => {
    const visitor = (await startSite({ loginTestMethod, baseUrl: 'https://example.org' })).visitor(
      MEMBER,
    );
    for (const path of ['/members/a', '/members/b']) {
      expect(await visitor.open(`https://www.example.org${path}`)).toMatchObject({
        url: `https://example.org${path}`,
        status: 200,
      });
    }
  });

  test('a sign-in starts on one instance and returns to a fresh one', async () => {
    const options = { loginTestMethod, baseUrl: 'https://example.org' };
    const site = await startSite(options);
    const visitor = site.visitor(MEMBER);
    const callback = await callbackFor(visitor, '/members/x');
    const fresh = await startSite(options, { luminate: site.luminate });
    visitor.port = fresh.port;
    expect(await visitor.open(callback)).toMatchObject({ path: '/members/x', status: 200 });
    expect(fresh.events).toEqual([{ type: 'login', consId: MEMBER }]);
  });

  describe.each([
    ['a proxy that strips it', '/app', (app, sso) => app.use(sso, sso.requireLogin(), showUser)],
    [
      'a proxy that does not',
      '',
      (app, sso) => app.use(sso).use('/app', sso.requireLogin(), showUser),
    ],
    [
      'a router mounted there',
      '',
      (app, sso) => app.use('/app', express.Router().use(sso, sso.requireLogin(), showUser)),
    ],
    [
      'a sub-app mounted there',
      '',
      (app, sso) => app.use('/app', express().use(sso, sso.requireLogin(), showUser)),
    ],
  ])('baseUrl ends in /app, with %s', (_name, stripPath, routes) => {
    test.each(['/app/x?y=1', '/app/app/x', '/app/apple', '/app/', '/app/x?next=/auth/'])(
      'returns to %s',
      async (path) => {
        const site = await startSite(
          { loginTestMethod, baseUrl: 'https://example.org/app/' },
          { routes, stripPath },
        );
        const visitor = site.visitor();
        expect(await visitor.submit(await visitor.open(path), PASSWORD)).toMatchObject({
          path,
          status: 200,
        });
        const loggingOut = await visitor.open('/app/auth/logout');
        const before = visitor.history.length;
        await visitor.submit(loggingOut);
        expect(
          visitor.history.slice(before).find(({ path }) => path.includes('/callback')).location,
        ).toBe('https://example.org/app/');
      },
    );
  });
});

test.each(['/apple', '/other/x', '/app', '/app?x=1'])(
  '%s, beside an unstripped base path, is returned to as it is',
  async (path) => {
    const routes = (app, sso) => app.use(sso, sso.requireLogin(), showUser);
    const site = await startSite({ baseUrl: 'https://example.org/app' }, { routes });
    expect((await site.visitor(MEMBER).open(path)).path).toBe(path);
  },
);

test('ten tabs end signed in even if a sign-in takes over a second', async () => {
  const site = await startSite({ onLogin: () => sleep(1200) });
  const visitor = site.visitor(MEMBER);
  const pages = await Promise.all(Array.from({ length: 10 }, () => visitor.open('/members')));
  expect(pages.map(({ status }) => status)).toEqual(Array(10).fill(200));
});

test('a proxy that renames the base path is followed', async () => {
  const routes = (app, sso) => app.use('/internal', sso, sso.requireLogin(), showUser);
  const site = await startSite({ baseUrl: 'https://example.org/app' }, { routes });
  const visitor = site.visitor(MEMBER);
  visitor.reach = (url) =>
    (url.host === 'example.org' && {
      port: site.port,
      path: url.pathname.replace('/app', '/internal') + url.search,
    }) ||
    undefined;
  expect(await visitor.open('/app/x')).toMatchObject({ path: '/app/x', status: 200 });
});

test('cookies are Secure when TLS ends at a proxy that does not say so', async () => {
  const visitor = await (await startSite({ baseUrl: 'https://example.org' })).signedIn();
  const cookies = visitor.history.flatMap((page) => page.cookies);
  expect(cookies).toEqual(Array(3).fill(expect.stringMatching(/^__Host-.*; Secure$/)));
});

describe('Back or reload reaches a used callback', () => {
  test.each([0, 600])('signed in, %i seconds later: on to the page', async (seconds) => {
    const clock = stopClock();
    const site = await startSite();
    const visitor = site.visitor(MEMBER);
    const callback = await callbackFor(visitor, '/members/x');
    await visitor.open(callback);
    clock.advance(seconds);
    expect(await visitor.send(callback)).toMatchObject({
      location: `${site.url}/members/x`,
      cookies: [],
    });
    expect(site.events).toHaveLength(1);
  });

  test('signed in, with the callback edited: on to the page, and the operator is told', async () => {
    const site = await startSite();
    const visitor = site.visitor(MEMBER);
    const callback = await callbackFor(visitor);
    await visitor.open(callback);
    expect(
      (await visitor.open(callback.replace('cons_id=1001', 'cons_id=1002'))).json.user.consId,
    ).toBe(MEMBER);
    expect(site.eventsOf('error')).toMatchObject([{ code: 'signature_invalid' }]);
  });

  test('signed in meanwhile: an anonymous answer to another tab ends nothing', async () => {
    const site = await startSite();
    const visitor = site.visitor();
    const anonymous = await callbackFor(visitor, '/members/x');
    await visitor.submit(await visitor.open('/members'), PASSWORD);
    expect(await visitor.send(anonymous)).toMatchObject({ location: `${site.url}/members/x` });
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  });

  test('logged out: no session from it', async () => {
    const visitor = (await startSite()).visitor(MEMBER);
    const callback = await callbackFor(visitor);
    await visitor.open(callback);
    await visitor.open('/auth/logout', { method: 'POST' });
    expect((await visitor.open(callback)).form.fields.method).toBe('login');
    expect(await visitor.user()).toBeNull();
  });
});

test('quick sign-ins after logouts or revocations are not mistaken for a loop', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  for (const end of [
    () => visitor.post('/auth/logout', { localOnly: true }),
    () => site.sso.revokeSessions(MEMBER),
  ]) {
    for (let round = 0; round < 5; round++, clock.advance(1)) {
      expect((await visitor.open('/members')).status).toBe(200);
      await end();
    }
  }
});

describe("the app's own set-up", () => {
  test.each([
    ['query parser off', (app) => app.set('query parser', false)],
    ['the extended query parser', (app) => app.set('query parser', 'extended')],
    ["helmet's defaults", (app) => app.use(helmet())],
    ['compression', (app) => app.use(compression({ threshold: 0 }))],
    ['strict routing', (app) => app.enable('strict routing').enable('case sensitive routing')],
    [
      'a public cache default',
      (app) =>
        app.use((_req, res, next) => (res.set('Cache-Control', 'public, max-age=600'), next())),
    ],
  ])('%s changes nothing', async (_name, configure) => {
    const routes = (app, sso) =>
      configure(app).use(sso).use('/members', sso.requireLogin()).use(showUser);
    const site = await startSite({}, { routes });
    const visitor = site.visitor();
    const loginPage = await visitor.open(
      '/auth/login?returnTo=/members/a&returnTo=//evil.test&returnTo[x]=1',
    );
    expect(await visitor.submit(loginPage, PASSWORD)).toMatchObject({
      path: '/members/a',
      status: 200,
    });
    for (const { headers } of visitor.history.filter(({ url }) => url.startsWith(visitor.base))) {
      expect(headers['cache-control']).toContain('no-store');
    }
    expect((await visitor.open('/auth/logout', { method: 'POST' })).json.user).toBeNull();
  });

  test.each(['before', 'after'])("its cookieParser('secret') works %s ours", async (order) => {
    const routes = (app, sso) => {
      const parser = cookieParser('secret');
      app.use(
        order === 'before' ? [parser, sso, sso.detectLogin()] : [sso, sso.detectLogin(), parser],
      );
      app.use((req, res) =>
        res
          .cookie('cart', 'full', { signed: true })
          .json({ user: req.luminate.user, cart: req.signedCookies.cart }),
      );
    };
    const site = await startSite({}, { routes });
    for (const [visitor, user] of [
      [site.visitor(MEMBER), { consId: MEMBER }],
      [site.visitor(), undefined],
    ]) {
      await visitor.open('/');
      expect((await visitor.open('/')).json).toEqual({ user, cart: 'full' });
    }
  });

  test('a timeout that answers first does no harm', async () => {
    const errors = [];
    const routes = (app, sso) =>
      app
        .use(sso)
        .use('/auth', showUser)
        .use((error, _req, _res, next) => (errors.push(error), next()));
    const site = await startSite(
      { onLogin: (_user, req) => void req.res.status(504).end() },
      { routes },
    );
    expect((await site.visitor(MEMBER).open('/auth/login')).status).toBe(504);
    expect((await site.visitor().send('/auth/session')).status).toBe(200);
    expect(errors).toMatchObject([{ code: 'ERR_HTTP_HEADERS_SENT' }]);
  });
});

describe('a damaged session cookie', () => {
  let site, good;
  const userWith = async (cookie) => {
    const { status, json } = await site.visitor().send('/open', { headers: { cookie } });
    expect(status).toBe(200);
    return json.user?.consId;
  };
  beforeEach(async () => {
    site = await startSite();
    good = (await site.signedIn()).jar().get(SESSION);
  });

  test('means signed out, and a new sign-in replaces it', async () => {
    const otherKey = (await (await startSite({ sessionSecret: 'k'.repeat(32) })).signedIn())
      .jar()
      .get(SESSION);
    const values = [
      good.slice(0, -1),
      good.slice(0, 20),
      '',
      '1.',
      '%E0%A4%A',
      'j:{"a":1}',
      otherKey,
      `${good}=`,
      `2${good.slice(1)}`,
      'x'.repeat(9000),
    ];
    for (const value of values) expect(await userWith(`${SESSION}=${value}`)).toBeUndefined();

    const visitor = site.visitor(TRUSTEE);
    for (const suffix of ['', '_browser', '_asked']) {
      visitor.jar().set(SESSION + suffix, 'j:{"a":1}');
    }
    expect((await visitor.open('/news')).json.user.consId).toBe(TRUSTEE);
  });

  test('of ours that decodes to half a character gives no 500', async () => {
    const cookie = `${SESSION}_logout=AAAAAAAAAAAA; ${SESSION}_logout_AAAAAAAAAAAA=lifted.AAAAAAAAAAAA.1; ${SESSION}_asked=j:"1.\\ud800"`;
    const { status } = await site.visitor().send('/news', { headers: { ...NAVIGATION, cookie } });
    expect(status).toBe(302);
  });

  test('of another name is neither decoded nor read as JSON, which would be slow to fail', async () => {
    const parse = jest.spyOn(JSON, 'parse');
    const decode = jest.spyOn(globalThis, 'decodeURIComponent');
    expect(await userWith(`a=j:%bad; ${SESSION}=${good}`)).toBe(MEMBER);
    const texts = [...parse.mock.calls, ...decode.mock.calls].map(([text]) => text);
    jest.restoreAllMocks();
    expect(texts.filter((text) => text.includes('%bad'))).toEqual([]);
  });

  test("inside another cookie's name or value it is not ours", async () => {
    for (const start of ['x', 'x=', 'x=a ', 'a=1; x']) {
      expect(await userWith(`${start}${SESSION}=${good}`)).toBeUndefined();
    }
  });
});
