// The shortest sequences in which one person's tabs once got in another's way. test/journeys looks
// for others.
import { memoryStore } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import {
  MEMBER,
  PASSWORD,
  SESSION,
  startSite,
  TRUSTEE,
  TRUSTEE_PASSWORD,
} from '../../support/site';
import { remoteStore } from '../../support/stores';
import { NAVIGATION } from '../../support/visitor';

const RELEASED_COOKIES = [SESSION, `${SESSION}_browser`, `${SESSION}_asked`];
const isLoginPage = (page) => page.text.includes('name="password"');
const signOut = (visitor) => visitor.open('/auth/logout', { method: 'POST' });
const toCallback = { stopBefore: '/callback' };
const logInAtLuminate = (site, visitor, form) =>
  visitor.send(`${site.luminate.url}/UserLogin`, { method: 'POST', form });

/** Has the request served now, and gives a function that lets its response arrive. */
async function held(site, visitor, url) {
  const { cookies, location } = await site.copyOf(visitor).send(url);
  return () => {
    visitor.keep(url, cookies);
    return visitor.open(location);
  };
}

function forwardThreeCookies(site, visitor, prefix) {
  const all = visitor.cookieHeader.bind(visitor);
  visitor.cookieHeader = (url) =>
    url.pathname.startsWith(prefix) && url.origin === site.url
      ? all(url)
          .split('; ')
          .filter((pair) => RELEASED_COOKIES.includes(pair.split('=')[0]))
          .join('; ')
      : all(url);
}

let clock;
beforeEach(() => (clock = stopClock()));

describe.each(['POST', 'GET'])('by %s', (loginTestMethod) => {
  const start = (options = {}, switches?) =>
    startSite({ loginTestMethod, ...options }, { switches });

  test("a password on Luminate's page, after Back, gives its owner's page", async () => {
    const visitor = (await start({ loginPage: 'hosted' })).visitor();
    const form = await visitor.open('/members/a');
    await visitor.submit(form, PASSWORD);
    const page = await visitor.submit(form, TRUSTEE_PASSWORD);
    expect([page.path, page.json.user]).toEqual(['/members/a', { consId: TRUSTEE }]);
  });

  test("a password in a tab from before a sign-out gives its owner's page", async () => {
    const visitor = (await start()).visitor();
    const oldTab = await visitor.open('/members/a');
    await visitor.submit(await visitor.open('/members'), PASSWORD);
    await signOut(visitor);
    clock.advance(1);
    await visitor.submit(await visitor.open('/members'), PASSWORD);
    const page = await visitor.submit(oldTab, TRUSTEE_PASSWORD);
    expect([page.path, page.json.user]).toEqual(['/members/a', { consId: TRUSTEE }]);
  });

  test("a wrong password, an error and its Try again never give the last person's page", async () => {
    const store = remoteStore();
    const visitor = (await start({ store })).visitor();
    const oldTab = await visitor.open('/members/a');
    await visitor.submit(oldTab, PASSWORD);
    const again = await visitor.submit(oldTab, { ...TRUSTEE_PASSWORD, password: 'no' });
    expect(again.text).toContain('do not match');

    store.mode = 'refusing add';
    const failed = await visitor.submit(again, TRUSTEE_PASSWORD);
    expect(failed.code).toBe('store_unavailable');
    store.mode = 'up';
    const page = await visitor.open(/class="button" href="([^"]+)"/.exec(failed.text)[1]);
    expect([page.path, page.json.user]).toEqual(['/members/a', { consId: TRUSTEE }]);
  });

  test('registering beside a session gives the new account', async () => {
    const site = await start({ registration: true });
    const visitor = site.visitor();
    const oldTab = await visitor.open('/members/a');
    const form = await visitor.open(/href="([^"]*ConsProfileUser[^"]*)"/.exec(oldTab.text)[1]);
    await visitor.submit(oldTab, PASSWORD);
    site.luminate.logOut(MEMBER);
    const page = await visitor.submit(form, { user_name: 'new', password: 'new' });
    expect(page.json.user).toEqual({ consId: '1003' });
  });

  test.each(['/members', '/news'])(
    'a session cookie for %s that arrives after a sign-out is void, and a later login counts',
    async (path) => {
      const site = await start();
      const visitor = site.visitor(MEMBER);
      const arrive = await held(site, visitor, await visitor.open(path, toCallback));
      await signOut(visitor);
      await arrive();
      expect([visitor.jar().has(SESSION), await visitor.user()]).toEqual([true, null]);

      clock.advance(900);
      await logInAtLuminate(site, visitor, TRUSTEE_PASSWORD);
      expect((await visitor.open(path)).json.user).toEqual({ consId: TRUSTEE });
    },
  );

  test('an answer from before the mark was lifted signs nobody in', async () => {
    const site = await start({}, { logout: 'error' });
    const visitor = await site.signedIn();
    await signOut(visitor);
    site.luminate.set({ logout: 'works' });
    clock.advance(1);
    const earlier = await visitor.open('/members/a', toCallback);
    await visitor.open('/members/b');
    expect(isLoginPage(await visitor.open(earlier))).toBe(true);
  });

  test("a public page's late response does not wipe the mark", async () => {
    const site = await start({}, { logout: 'error' });
    const visitor = site.visitor(MEMBER);
    const arrive = await held(site, visitor, `${site.url}/news`);
    await signOut(visitor);
    expect((await arrive()).json.user).toBeNull();
    expect(isLoginPage(await visitor.open('/members'))).toBe(true);
  });

  test.each([
    ['error', null],
    ['works', { consId: MEMBER }],
  ])("the late end of one logout says nothing of the next one's: %s", async (logout, user) => {
    const site = await start();
    const visitor = await site.signedIn();
    const first = await visitor.open('/auth/logout', { method: 'POST', ...toCallback });
    const arrive = await held(site, visitor, first);
    await logInAtLuminate(site, visitor, PASSWORD);
    site.luminate.set({ logout });
    await signOut(visitor);
    await arrive();
    clock.advance(1);
    await logInAtLuminate(site, visitor, PASSWORD);
    await visitor.open('/members');
    expect(await visitor.user()).toEqual(user);
  });

  test("a re-check's late answer does not replace a newer session", async () => {
    const revalidate = { everySeconds: 60 };
    const site = await start({ revalidate }, { loginTestUrlCarries: 'nothing' });
    const visitor = site.visitor();
    const oldTab = await visitor.open('/members');
    await visitor.submit(oldTab, PASSWORD);
    clock.advance(300);
    const recheck = await visitor.open('/members', toCallback);
    await visitor.submit(oldTab, TRUSTEE_PASSWORD);
    expect((await visitor.open(recheck)).json.user).toEqual({ consId: TRUSTEE });
    expect(site.eventsOf('restart')).toMatchObject([{ code: 'browser_mismatch' }]);
  });

  test('a sign-out takes seven requests, and a silent sign-in five at most', async () => {
    const visitor = await (await start()).signedIn();
    expect(visitor.history.splice(0)).toHaveLength(loginTestMethod === 'POST' ? 5 : 4);
    await signOut(visitor);
    expect(visitor.history).toHaveLength(7);
  });

  test('an old bookmark of the login page asks Luminate first, and shows no old refusal', async () => {
    const site = await start();
    const visitor = site.visitor();
    const refused = await visitor.submit(await visitor.open('/members/a'), { password: 'no' });
    await visitor.submit(refused, { ...PASSWORD, remember_me: 'true' });
    clock.advance(3 * 86_400);
    visitor.restart();
    const page = await visitor.open(refused.url);
    expect([page.path, page.json.user]).toEqual(['/members/a', { consId: MEMBER }]);

    const forStranger = await site.visitor().open(refused.url);
    expect([isLoginPage(forStranger), forStranger.text.includes('not match')]).toEqual([
      true,
      false,
    ]);
  });

  test('a login page whose every state looks old does not loop', async () => {
    const site = await start();
    const visitor = site.visitor();
    const send = visitor.send.bind(visitor);
    visitor.send = (url, options) => {
      if (url.includes('/auth/password')) clock.advance(1000);
      return send(url, options);
    };
    expect(isLoginPage(await visitor.open('/members'))).toBe(true);
    expect(site.callsTo('loginTest')).toHaveLength(3);
  });

  describe.each([
    ['everywhere', '/'],
    ['on our routes alone', '/auth/'],
    ['on guarded paths alone', '/members'],
  ])('a CDN that forwards only three cookies %s', (_name, prefix) => {
    test.each(['works', 'error'])('still serves, where the logout %s', async (logout) => {
      const site = await start({}, { logout });
      const visitor = site.visitor(MEMBER);
      forwardThreeCookies(site, visitor, prefix);
      await visitor.open('/members');
      await signOut(visitor);
      clock.advance(1000);
      expect(await visitor.open('/news')).toMatchObject({ path: '/news', json: { user: null } });
      const page = await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
      expect(page.json.user).toEqual({ consId: TRUSTEE });

      await site.sso.revokeSessions(TRUSTEE);
      clock.advance(1);
      expect((await visitor.open('/members')).json.user).toEqual({ consId: TRUSTEE });
    });

    test.each(['/members', '/news'])(
      "after a late callback for %s, the next person's password counts, with no loop",
      async (path) => {
        const site = await start();
        const visitor = site.visitor(MEMBER);
        forwardThreeCookies(site, visitor, prefix);
        const arrive = await held(site, visitor, await visitor.open(path, toCallback));
        await signOut(visitor);
        const form = await visitor.open('/members');
        await arrive();
        expect((await visitor.submit(form, TRUSTEE_PASSWORD)).json.user).toEqual({
          consId: TRUSTEE,
        });
      },
    );
  });
});

test('an app that forwards the session cookie alone gets the user, after a sign-out too', async () => {
  const site = await startSite();
  const visitor = site.visitor();
  await signOut(visitor);
  await visitor.submit(await visitor.open('/members'), PASSWORD);
  const headers = { cookie: `${SESSION}=${visitor.jar().get(SESSION)}` };
  expect(await site.sso.getUser({ headers })).toEqual({ consId: MEMBER });
});

test('a sign-out gets past a damaged session cookie', async () => {
  const visitor = (await startSite()).visitor();
  visitor.jar().set(SESSION, '1.damaged');
  expect([(await signOut(visitor)).path, visitor.jar().has(SESSION)]).toEqual(['/', false]);
});

test('a revocation in a synchronous store holds at once for all who share it', async () => {
  const options = { store: memoryStore() };
  const site = await startSite(options);
  const other = await startSite(options, { luminate: site.luminate });
  const visitor = await site.signedIn();
  expect(await visitor.user()).toEqual({ consId: MEMBER });
  await other.sso.revokeSessions(MEMBER);
  expect(await visitor.user()).toBeNull();
});

test('sign-outs do not pile up cookies', async () => {
  const visitor = await (await startSite()).signedIn();
  for (let count = 0; count < 3; count++) await signOut(visitor);
  expect(visitor.jar().size).toBe(4);
});

test('a proof that a script obtained before a sign-out does not undo it', async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  clock.advance(1);
  const proof = site.proof(MEMBER);
  clock.advance(1);
  await signOut(visitor);
  expect((await visitor.post('/auth/verify', proof)).code).toBe('logged_out');
});

test.each(['works', 'error'])(
  'a sign-out by a clock that was an hour ahead bars nobody for that hour (logout: %s)',
  async (logout) => {
    const site = await startSite({}, { switches: { logout } });
    const visitor = await site.signedIn();
    await signOut(visitor);
    clock.advance(1);
    await visitor.submit(await visitor.open('/members'), PASSWORD);
    const localSignOut = () => visitor.post('/auth/logout', { localOnly: true });
    clock.advance(3600);
    await localSignOut();
    clock.advance(-3599);
    expect((await visitor.post('/auth/verify', site.proof(MEMBER))).status).toBe(200);

    // The next sign-out bars an earlier proof, as always.
    clock.advance(1);
    const earlier = site.proof(MEMBER);
    await localSignOut();
    expect((await visitor.post('/auth/verify', earlier)).code).toBe('logged_out');
  },
);

test('a kept form names nobody, and warns against Back', async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const headers = { ...NAVIGATION, 'sec-fetch-site': 'same-origin' };
  const refused = async () => (await visitor.send('/members', { method: 'POST', headers })).text;
  clock.advance(1800);
  expect(await refused()).toContain('Do not use the Back button');
  expect(await refused()).not.toContain(MEMBER);
});

test('instances that disagree about a revocation do not pass the browser to and fro', async () => {
  const options = { store: remoteStore(), baseUrl: 'https://example.org' };
  const site = await startSite(options);
  const other = await startSite(options, { luminate: site.luminate });
  const visitor = await site.signedIn();
  await other.sso.revokeSessions(MEMBER);
  visitor.port = other.port;
  const { location } = await visitor.send('/members');
  visitor.port = site.port;
  expect((await visitor.send(location)).form.fields.method).toBe('loginTest');
});

describe('the mark', () => {
  const ASKED = `${SESSION}_asked`;
  const isMark = (name) => name.startsWith(`${SESSION}_logout_`);
  let site, visitor;
  beforeEach(async () => {
    site = await startSite({}, { switches: { logout: 'error' } });
    visitor = site.visitor(MEMBER);
  });

  test("stands if all that is left of it is an earlier sign-out's copy", async () => {
    visitor.keepsCookie = (name) => !isMark(name);
    await signOut(visitor);
    visitor.jar().set(ASKED, '1.lifted.earlier-id00.');
    expect((await visitor.post('/auth/verify', site.proof(MEMBER))).code).toBe('logged_out');
  });

  test('causes no loop if it cannot be updated, and holds detectLogin off once retried', async () => {
    await signOut(visitor);
    visitor.keepsCookie = (name) => !isMark(name);
    expect(isLoginPage(await visitor.open('/members'))).toBe(true);
    visitor.keepsCookie = () => true;
    await visitor.open('/members');
    clock.advance(1000);
    expect((await visitor.send('/news')).status).toBe(200);
  });

  test.each([
    ['out', 1],
    ['out.retried', 0],
  ])('as format 2 wrote it, %s, holds and allows %i more logouts', async (value, logouts) => {
    visitor.jar().set(ASKED, value);
    expect((await visitor.send('/news')).status).toBe(200);
    expect(isLoginPage(await visitor.open('/members'))).toBe(true);
    expect(site.callsTo('logout')).toHaveLength(logouts);
  });

  test("lets no sign-out's own trip sign anybody in, not even the person that it admits", async () => {
    const confirmation = await visitor.open('/auth/logout', { method: 'POST', ...toCallback });
    clock.advance(1);
    await visitor.submit(await visitor.open('/members'), PASSWORD);
    await site.sso.revokeSessions(MEMBER);
    expect(await visitor.open(confirmation)).toMatchObject({ path: '/', json: { user: null } });
  });

  test("ends the admitted person's session once Luminate names somebody else", async () => {
    site = await startSite({ registration: true }, { luminate: site.luminate });
    visitor = site.visitor(MEMBER);
    const form = await visitor.open('/auth/password');
    await signOut(visitor);
    await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
    await logInAtLuminate(site, visitor, PASSWORD);
    const registration = new URL(/href="([^"]*ConsProfileUser[^"]*)"/.exec(form.text)[1]);
    expect(isLoginPage(await visitor.open(registration.searchParams.get('NEXTURL')))).toBe(true);
    expect(await visitor.user()).toBeNull();
  });

  test("hides the link to register, which would open the previous person's profile", async () => {
    site = await startSite({ registration: true }, { luminate: site.luminate });
    visitor = site.visitor(MEMBER);
    await signOut(visitor);
    expect((await visitor.open('/members')).text).not.toContain('Create an account');
    site.luminate.logOut(MEMBER);
    expect((await visitor.open('/members')).text).toContain('Create an account');
  });

  test("leaves the link to the app's own registration page, unless that is at Luminate", async () => {
    for (const registration of ['/join', `${site.luminate.url}/SPageServer?pagename=join`]) {
      const other = (await startSite({ registration }, { luminate: site.luminate })).visitor(
        MEMBER,
      );
      await signOut(other);
      const { text } = await other.open('/members');
      expect(text.includes('Create an account')).toBe(registration === '/join');
    }
  });

  test('is not set for a browser that was only asked about, whose cookie lasts a day', async () => {
    expect((await visitor.send('/news')).cookies[0]).toMatch(/_asked=\d{13};.*Max-Age=86400$/);
  });
});
