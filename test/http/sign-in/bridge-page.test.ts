import { luminateSso } from 'express-luminate-sso';
import request from 'supertest';
import { stopClock } from '../../support/clock';
import {
  BARE_SITE,
  BRIDGE,
  callbackFor,
  MEMBER,
  OFFLINE_OPTIONS,
  PASSWORD,
  rewritten,
  showUser,
  startSite,
  TRUSTEE,
  TRUSTEE_PASSWORD,
} from '../../support/site';

const signOut = (visitor) => visitor.open('/auth/logout', { method: 'POST' });
const idOn = (page) => page.json?.user?.consId;
const isLoginPage = (page) => page.text.includes('name="password"');

describe.each([
  ['none', 'empty'],
  ['proof', 'empty'],
  ['all', 'empty'],
  ['all', 'typed'],
])(
  'where the unfilled placeholders are %s, and are left %s',
  (unfilledPlaceholders, unfilledAs) => {
    const start = (options = {}, switches = {}) =>
      startSite(
        { ...BRIDGE, ...options },
        { switches: { ...BARE_SITE, unfilledPlaceholders, unfilledAs, ...switches } },
      );
    const eventTypes = (site) => site.events.map(({ type }) => type);

    test.each(['/members?a=1', '/news?a=1'])(
      '%s greets somebody whom Luminate knows',
      async (path) => {
        const site = await start();
        const visitor = site.visitor(MEMBER);
        expect(await visitor.open(path)).toMatchObject({
          path,
          json: { user: { consId: MEMBER } },
        });
        expect(visitor.history).toHaveLength(7);
        expect(idOn(await visitor.send('/about'))).toBe(MEMBER);
        expect(eventTypes(site)).toEqual(['login']);
      },
    );

    test('detectLogin lets anybody else through', async () => {
      const site = await start({}, { anonymousAs: 'cons-id-0' });
      expect(await site.visitor().open('/news')).toMatchObject({
        path: '/news',
        json: { user: null },
      });
      expect(site.events).toEqual([]);
    });

    test('a wrong password is refused, and a right one is an ordinary step', async () => {
      const site = await start();
      const visitor = site.visitor();
      const refused = await visitor.submit(await visitor.open('/members/a'), {
        ...PASSWORD,
        password: 'wrong',
      });
      expect(refused.text).toContain('do not match');
      expect(await visitor.submit(refused, PASSWORD)).toMatchObject({
        path: '/members/a',
        json: { user: { consId: MEMBER } },
      });
      expect(eventTypes(site)).toEqual(['login']);
      expect(site.callsTo('login')[1].parameters.success_redirect).not.toContain('proof');
    });

    test("a password replaces somebody else's session", async () => {
      const site = await start();
      const visitor = site.visitor();
      const oldForm = await visitor.open('/members');
      await visitor.submit(oldForm, PASSWORD);
      expect(idOn(await visitor.submit(oldForm, TRUSTEE_PASSWORD))).toBe(TRUSTEE);
    });

    test('the hosted login page and registration lead to a session', async () => {
      const hosted = (await start({ loginPage: 'hosted' })).visitor();
      expect(idOn(await hosted.submit(await hosted.open('/members'), PASSWORD))).toBe(MEMBER);

      const visitor = (await start({ registration: true })).visitor();
      const [, link] = /href="([^"]*ConsProfileUser[^"]*)"/.exec(
        (await visitor.open('/members')).text,
      );
      const account = { user_name: 'new', password: 'a-password' };
      expect(idOn(await visitor.submit(await visitor.open(link), account))).toBe('1003');
    });

    test('a sign-out is confirmed, so the next person who logs in at Luminate is greeted', async () => {
      const clock = stopClock();
      const site = await start();
      const visitor = await site.signedIn();
      expect(await signOut(visitor)).toMatchObject({ path: '/', json: { user: null } });
      const hosted = await visitor.open(`${site.luminate.url}/UserLogin`);
      await visitor.submit(hosted, TRUSTEE_PASSWORD);
      clock.advance(901);
      visitor.jar(site.luminate.url).set(...site.luminate.logIn(TRUSTEE).split('='));
      expect(idOn(await visitor.open('/news'))).toBe(TRUSTEE);
    });

    test.each(['error', 'http-405', 'keeps-remember-me'])(
      'after a logout that fails by %s, only a password opens the site',
      async (logout) => {
        const clock = stopClock();
        const site = await start({}, { logout });
        const visitor = site.visitor();
        await visitor.submit(await visitor.open('/members'), { ...PASSWORD, remember_me: 'true' });
        expect((await signOut(visitor)).text).toContain('may still be open');
        clock.advance(2);
        const page = await visitor.open('/members');
        expect(isLoginPage(page)).toBe(true);
        expect(idOn(await visitor.submit(page, TRUSTEE_PASSWORD))).toBe(TRUSTEE);

        // The address that followed that password is in the browser's history.
        const afterPassword = visitor.history.findLast(({ path }) =>
          path.startsWith('/auth/start'),
        ).url;
        site.luminate.logOut(TRUSTEE);
        visitor.jar(site.luminate.url).set(...site.luminate.logIn(MEMBER).split('='));
        clock.advance(2);
        await visitor.open(afterPassword);
        expect((await visitor.user())?.consId).not.toBe(MEMBER);
      },
    );

    test.each([
      ['a minute', (clock) => clock.advance(61)],
      ['another sign-out', (_clock, visitor) => signOut(visitor)],
    ])('a password vouches for nobody else after %s', async (_name, pass) => {
      const clock = stopClock();
      const site = await start({}, { logout: 'error' });
      const visitor = await site.signedIn();
      await signOut(visitor);
      const form = await visitor.open('/members');
      const afterPassword = await visitor.submit(form, TRUSTEE_PASSWORD, { stopBefore: '/start' });
      await pass(clock, visitor);
      clock.advance(1);
      visitor.jar(site.luminate.url).set(...site.luminate.logIn(MEMBER).split('='));
      const page = await visitor.open(afterPassword);
      expect(isLoginPage(page) || page.code === 'login_not_recognised').toBe(true);
      expect(await visitor.user()).toBeNull();
    });

    test('a right password that Luminate then forgets gets an error, and no empty form', async () => {
      const visitor = (await start()).visitor();
      visitor.keepsCookie = (name) => name !== 'JSESSIONID';
      expect((await visitor.submit(await visitor.open('/members'), PASSWORD)).code).toBe(
        'login_not_recognised',
      );
    });

    test.each(['nothing', 'jsessionid'])(
      'revalidate notices a logout where login_test_url carries %s',
      async (loginTestUrlCarries) => {
        const clock = stopClock();
        jest.spyOn(console, 'warn').mockImplementation(() => {});
        const site = await start({ revalidate: { everySeconds: 60 } }, { loginTestUrlCarries });
        const visitor = await site.signedIn();
        clock.advance(400);
        expect(idOn(await visitor.open('/members'))).toBe(MEMBER);
        site.luminate.logOut(MEMBER);
        clock.advance(400);
        expect(isLoginPage(await visitor.open('/members'))).toBe(true);
      },
    );

    test.each([{}, { extraRedirect: true, compresses: true, returnsViaOtherHost: true }])(
      "the test kit's signIn and cookieFor work with %j",
      async (switches) => {
        const site = await start(
          { revalidate: { everySeconds: 60 } },
          { ...switches, loginTestUrlCarries: 'parameter' },
        );
        for (let count = 0; count < 3; count++) {
          const agent = await site.luminate.signIn(request.agent(site.app), MEMBER);
          expect((await agent.get('/members')).body.user.consId).toBe(MEMBER);
        }
        const cookie = await site.luminate.cookieFor(site.url, TRUSTEE);
        expect((await site.sso.getUser({ headers: { cookie } })).consId).toBe(TRUSTEE);
        expect(new Set(eventTypes(site))).toEqual(new Set(['login']));
      },
    );
  },
);

test('if Luminate goes over to somebody else after a password, the typist gets an error', async () => {
  const site = await startSite(BRIDGE, { switches: { unfilledPlaceholders: 'proof' } });
  const visitor = site.visitor();
  const form = await visitor.open('/members');
  const callback = await visitor.submit(form, TRUSTEE_PASSWORD, { stopBefore: '/callback' });
  visitor.jar(site.luminate.url).set(...site.luminate.logIn(MEMBER).split('='));
  expect([(await visitor.open(callback)).code, await visitor.user()]).toEqual([
    'login_not_recognised',
    null,
  ]);
});

test("a script's sign-out goes through the page too", async () => {
  const site = await startSite(BRIDGE, { switches: { logout: 'http-405' } });
  const visitor = await site.signedIn();
  const { json } = await visitor.post('/auth/logout', { returnTo: '/bye' });
  expect((await visitor.open(json.luminateLogoutUrl)).text).toMatch(
    /may still be open.*href="\/bye"/s,
  );
  expect(await visitor.user()).toBeNull();
});

describe('the callback', () => {
  test("hears of a failure only from a browser's own trip", async () => {
    const visitor = (await startSite(BRIDGE)).visitor();
    expect((await visitor.send('/auth/callback?unanswered=1&code=2')).code).toBe('state_invalid');
  });

  test.each([
    [{ cons_id: TRUSTEE }, 'proof_invalid'],
    [{ proof: '' }, 'placeholders_unfilled'],
    [{ unanswered: '1' }, 'luminate_unavailable'],
  ])('signs nobody in on an answer with %j', async (changes, code) => {
    const site = await startSite(BRIDGE);
    const visitor = site.visitor(MEMBER);
    const page = await visitor.open(await rewritten(site, await callbackFor(visitor), changes));
    expect([page.code, await visitor.user()]).toEqual([code, null]);
  });

  test('takes no word of a password for an identity', async () => {
    const site = await startSite(BRIDGE);
    const visitor = site.visitor();
    const { form } = await visitor.open('/members');
    const forged = await rewritten(site, form.fields.success_redirect, { cons_id: TRUSTEE });
    await visitor.open(forged);
    expect(await visitor.user()).toBeNull();
  });

  test('ignores what a bridge page would report, without the option', async () => {
    const site = await startSite();
    const visitor = site.visitor(MEMBER);
    const callback = await rewritten(site, await callbackFor(visitor), { unanswered: '1' });
    expect(idOn(await visitor.open(callback))).toBe(MEMBER);
  });
});

test.each([
  ['internal-error', 'luminate_error'],
  ['maintenance-page', 'luminate_unavailable'],
])(
  'if loginTest fails by %s, a guard shows an error and a public page is served',
  async (outage, code) => {
    const site = await startSite(BRIDGE);
    for (const [path, expected] of [
      ['/members', { code, text: expect.stringContaining('Try again') }],
      ['/news', { path: '/news', json: { user: null } }],
    ]) {
      const visitor = site.visitor(MEMBER);
      const send = visitor.send.bind(visitor);
      // The outage begins once the page itself has arrived.
      visitor.send = (url, options) => {
        site.luminate.set({ outage: url.includes('CRConsAPI') ? outage : 'none' });
        return send(url, options);
      };
      expect(await visitor.open(path)).toMatchObject(expected);
    }
    expect(site.eventsOf('error').map((event) => event.error?.code ?? event.code)).toEqual([
      code,
      code,
    ]);
  },
);

test('loginTestMethod makes no difference, and the longest return path fits in a link', async () => {
  const site = await startSite({ ...BRIDGE, loginTestMethod: 'GET' }, { switches: BARE_SITE });
  const visitor = site.visitor(MEMBER);
  const path = `/members?${'a'.repeat(1015)}`;
  expect(await visitor.open(path)).toMatchObject({ path, json: { user: { consId: MEMBER } } });
  expect(Math.max(...visitor.history.map(({ url }) => url.length))).toBeLessThan(4096);
});

test.each([
  '',
  true,
  7,
  'two words',
  'a&b=c',
  'https://secure2.convio.net/org/site/SPageServer?pagename=a',
])('bridgePage: %j is refused at start-up, with the fix', (bridgePage) => {
  expect(() => luminateSso({ ...OFFLINE_OPTIONS, bridgePage })).toThrow(
    /bridgePage must be the name .* pagename=/,
  );
});

describe('skipWhileDown', () => {
  const routes = (app, sso) => app.use(sso, sso.detectLogin({ skipWhileDown: true }), showUser);
  const start = (switches, options?) =>
    startSite({ ...BRIDGE, ...options }, { routes, switches: { ...BARE_SITE, ...switches } });

  test.each([{}, { missingPageStatus: 200 }])(
    'serves the public page if the bridge page is missing, on a site with %j',
    async (switches) => {
      const site = await start(switches);
      delete site.luminate.pages[BRIDGE.bridgePage];
      expect(await site.visitor(MEMBER).open('/news')).toMatchObject({
        path: '/news',
        json: { user: null },
      });
      expect(site.events).toEqual([
        {
          type: 'error',
          code: 'luminate_unavailable',
          message: expect.stringContaining('bridge page partner_sign_in is missing'),
        },
      ]);
    },
  );

  test.each([
    [{}, { loginTestMethod: 'GET' }],
    [{ pagesViaOtherHost: true }, {}],
  ])(
    'still greets a visitor on a site with %j, and with the options %j',
    async (switches, options) => {
      const site = await start(switches, options);
      expect(idOn(await site.visitor(MEMBER).open('/news'))).toBe(MEMBER);
      expect(site.eventsOf('error')).toEqual([]);
    },
  );

  test('accepts a script that an editor or a later release has changed', async () => {
    const site = await start({});
    const { pages } = site.luminate;
    pages[BRIDGE.bridgePage] = pages[BRIDGE.bridgePage].replace('config=', 'config = ');
    expect((await site.visitor(MEMBER).send('/news')).location).toContain('/auth/start');
  });
});
