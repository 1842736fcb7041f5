import { luminateSso, memoryStore } from 'express-luminate-sso';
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

const MARK = `${SESSION}_asked`;
const isLoginPage = (page) => page.text.includes('name="password"');

async function isLoggedInAtLuminate(site, visitor) {
  return (await visitor.send(`${site.luminate.url}/UserLogin`)).text.includes('You are logged in');
}

async function remembered(site) {
  const visitor = site.visitor();
  await visitor.submit(await visitor.open('/members'), { ...PASSWORD, remember_me: 'true' });
  expect(await visitor.user()).toEqual({ consId: MEMBER });
  return visitor;
}

const skipped = (visitor) => visitor.post('/auth/logout', {});
const followed = (visitor) => visitor.open('/auth/logout', { method: 'POST' });

/** Signs out, and gives the form that would call Luminate's logout. */
async function logoutForm(visitor) {
  const start = await visitor.open('/auth/logout', { method: 'POST', stopBefore: '/start' });
  const { form } = await visitor.send(start);
  expect(form.fields.method).toBe('logout');
  return form;
}

async function withoutLuminatesCookie(visitor) {
  const form = await logoutForm(visitor);
  const cookieHeader = jest.spyOn(visitor, 'cookieHeader').mockReturnValueOnce('');
  await visitor.submit({ form });
  cookieHeader.mockRestore();
}

async function withAForgedReturn(visitor) {
  await visitor.open((await logoutForm(visitor)).fields.success_redirect);
}

describe.each([{ loginTestMethod: 'POST' }, { loginTestMethod: 'GET' }, { loginPage: 'hosted' }])(
  'with %j',
  (options) => {
    test('a logout ends the login at Luminate, by the same verb, and a later one counts', async () => {
      const clock = stopClock();
      const site = await startSite(options);
      const visitor = await remembered(site);
      expect((await followed(visitor)).path).toBe('/');
      expect(site.callsTo('logout')).toMatchObject([{ verb: options.loginTestMethod ?? 'POST' }]);
      expect(await isLoggedInAtLuminate(site, visitor)).toBe(false);

      clock.advance(1);
      await visitor.send(`${site.luminate.url}/UserLogin`, { method: 'POST', form: PASSWORD });
      expect((await visitor.open('/members')).json.user).toEqual({ consId: MEMBER });
      expect(site.eventsOf('warning')).toEqual([]);
    });

    describe.each([
      ['skipped', skipped, 'works'],
      ['sent without its cookie', withoutLuminatesCookie, 'works'],
      ['only pretended', withAForgedReturn, 'works'],
      ['answered with an error', followed, 'error'],
      ['forgetful of "remember me"', followed, 'keeps-remember-me'],
    ])("when Luminate's logout is %s", (_name, logOut, logout) => {
      test.each(['/members', '/auth/login', '/auth/password'])(
        'nothing signs the browser in silently, and %s takes a password',
        async (path) => {
          const clock = stopClock();
          const site = await startSite(options, { switches: { logout } });
          const visitor = await remembered(site);
          await logOut(visitor);
          clock.advance(20 * 86_400);
          visitor.restart();

          expect((await visitor.open('/news')).json.user).toBeNull();
          expect((await visitor.post('/auth/verify', site.proof(MEMBER))).code).toBe('logged_out');
          const page = await visitor.open(path);
          expect([isLoginPage(page), await visitor.user()]).toEqual([true, null]);
          expect(await isLoggedInAtLuminate(site, visitor)).toBe(logout !== 'works');

          await visitor.submit(page, TRUSTEE_PASSWORD);
          expect(await visitor.user()).toEqual({ consId: TRUSTEE });

          // The first person's "remember me" must not outlive the second person's visit.
          clock.advance(3600);
          visitor.restart();
          expect((await visitor.open('/news')).json.user).toBeNull();
          expect(isLoginPage(await visitor.open('/members'))).toBe(true);
        },
      );
    });

    test('a logout that Luminate refuses outright is tried once more, and then left', async () => {
      const site = await startSite(options, { switches: { logout: 'http-405' } });
      const visitor = await remembered(site);
      expect((await followed(visitor)).status).toBe(405);
      expect((await visitor.open('/members')).status).toBe(405);
      // In the same second, so that the password has to outlast a restart for a spent proof.
      const page = await visitor.submit(await visitor.open('/members'), PASSWORD);
      expect(page.json.user).toEqual({ consId: MEMBER });
      expect(site.callsTo('logout')).toHaveLength(2);
    });
  },
);

test('the mark lasts 400 days, and does not show who typed a password', async () => {
  const clock = stopClock();
  const site = await startSite({}, { switches: { logout: 'error' } });
  const visitor = await site.signedIn();
  await followed(visitor);
  await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
  clock.advance(1800);
  await visitor.send('/news');
  const lines = visitor.history.flatMap(({ cookies }) => cookies).filter((c) => c.startsWith(MARK));
  expect(lines).toEqual(Array(4).fill(expect.stringContaining('Max-Age=34560000')));
  expect(visitor.jar().get(MARK)).toMatch(/^\d{13}\.password\.[\w-]{12}\.[\w-]{16}$/);
  expect(site.eventsOf('warning')).toMatchObject([{ code: 'luminate_logout_failed' }]);
});

test('whoever has typed a password since is recognised again, and nobody else', async () => {
  const clock = stopClock();
  const site = await startSite(
    { revalidate: { everySeconds: 60 } },
    { switches: { logout: 'error', loginTestUrlCarries: 'nothing' } },
  );
  const visitor = await site.signedIn();
  await followed(visitor);
  await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
  await site.sso.revokeSessions(TRUSTEE);
  clock.advance(1);
  expect((await visitor.open('/news')).json.user).toEqual({ consId: TRUSTEE });

  await visitor.send(`${site.luminate.url}/UserLogin`, { method: 'POST', form: PASSWORD });
  clock.advance(300);
  expect((await visitor.open('/news')).json.user).toBeNull();
  expect(site.eventsOf('session_ended')).toMatchObject([{ reason: 'user_changed' }]);
});

test('a browser that will not update the mark does not loop', async () => {
  const site = await startSite({}, { switches: { logout: 'error' } });
  const visitor = await site.signedIn();
  await skipped(visitor);
  visitor.keepsCookie = (name) => name !== MARK;
  expect(isLoginPage(await visitor.open('/members'))).toBe(true);
  expect(site.callsTo('logout')).toHaveLength(1);
});

test('the check at the end of a logout signs nobody in, even if the mark has gone', async () => {
  const clock = stopClock();
  const site = await startSite({}, { switches: { logout: 'error' } });
  const visitor = await site.signedIn();
  clock.advance(1);
  const callback = await visitor.open('/auth/logout', { method: 'POST', stopBefore: '/callback' });
  visitor.jar().delete(MARK);
  await visitor.open(callback);
  expect(await visitor.user()).toBeNull();
  expect(site.eventsOf('warning')).toMatchObject([{ code: 'luminate_logout_failed' }]);
});

test('a trip that was under way in another tab signs nobody in', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  const callback = await visitor.open('/members', { stopBefore: '/callback' });
  await skipped(visitor);
  clock.advance(1);
  expect(isLoginPage(await visitor.open(callback))).toBe(true);
  expect([site.eventsOf('login'), site.eventsOf('warning')]).toEqual([[], []]);
});

test('Back to the callback of a password signs nobody in', async () => {
  const site = await startSite({}, { switches: { logout: 'error' } });
  const visitor = site.visitor();
  const page = await visitor.open('/members');
  const callback = await visitor.submit(page, PASSWORD, { stopBefore: '/callback' });
  await visitor.open(callback);
  await followed(visitor);
  expect(isLoginPage(await visitor.open(callback))).toBe(true);
  expect(await visitor.user()).toBeNull();
});

test('Back to a logout that is over does not end a later login', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = await site.signedIn();
  const { headers } = await visitor.post('/auth/logout', {}, { 'hx-request': 'true' });
  await visitor.open(headers['hx-redirect']);
  clock.advance(1);
  await visitor.send(`${site.luminate.url}/UserLogin`, { method: 'POST', form: PASSWORD });
  expect((await visitor.open(headers['hx-redirect'])).path).toBe('/');
  expect(site.callsTo('logout')).toHaveLength(1);
});

test.each([
  [{ 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' }, 403],
  [{ ...NAVIGATION, 'sec-fetch-dest': 'iframe' }, 403],
  [{ 'sec-fetch-mode': 'same-origin', 'sec-fetch-dest': 'empty' }, 200],
  [{}, 200],
])('a "nobody" that arrives with %j leaves the script with %i', async (headers, status) => {
  const site = await startSite();
  const visitor = site.visitor();
  const callback = await visitor.open('/auth/logout', { method: 'POST', stopBefore: '/callback' });
  await visitor.send(callback, { headers });
  const later = site.proof(MEMBER, String(Math.floor(Date.now() / 1000) + 1));
  expect((await visitor.post('/auth/verify', later)).status).toBe(status);
});

test('localOnly leaves Luminate alone, and lifts no earlier mark', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = await site.signedIn();
  await visitor.post('/auth/logout', { localOnly: true });
  clock.advance(1);
  expect((await visitor.open('/news')).json.user).toBeNull();
  expect((await visitor.open('/members')).json.user).toEqual({ consId: MEMBER });

  await skipped(visitor);
  await visitor.post('/auth/logout', { localOnly: true });
  expect(isLoginPage(await visitor.open('/members'))).toBe(true);
});

test.each([
  ['never signed out', undefined],
  ['signed out before', 'works'],
  ['needed a password after a logout that failed', 'error'],
])('after localOnly, a browser that has %s takes only a later proof', async (_name, logout) => {
  const clock = stopClock();
  const site = await startSite({}, { switches: { logout } });
  const visitor = await site.signedIn();
  if (logout) {
    await visitor.open('/auth/logout', { method: 'POST' });
    clock.advance(1);
    await visitor.submit(await visitor.open('/members'), PASSWORD);
  }
  clock.advance(1);
  const earlier = site.proof(MEMBER);
  clock.advance(1.5);
  await visitor.post('/auth/logout', { localOnly: true });
  for (const proof of [earlier, site.proof(MEMBER)]) {
    expect((await visitor.post('/auth/verify', proof)).code).toBe('logged_out');
  }
  clock.advance(0.5);
  expect((await visitor.post('/auth/verify', site.proof(MEMBER))).json).toEqual({
    user: { consId: MEMBER },
  });
});

describe('a revocation outlasts the sessions that it ended', () => {
  const MONTH = 30 * 86_400;
  const session = { idleSeconds: MONTH, absoluteSeconds: MONTH };

  test('made by a script with default options', async () => {
    const clock = stopClock();
    const store = memoryStore();
    const site = await startSite({ store, session });
    const visitor = await site.signedIn();
    await luminateSso({ ...site.luminate.options, baseUrl: site.url, store }).revokeSessions(
      MEMBER,
    );
    clock.advance(MONTH - 1);
    expect(await visitor.user()).toBeNull();
  });

  test('when the clock jumps ahead and is set back', async () => {
    const clock = stopClock();
    const store = memoryStore();
    const site = await startSite({ store });
    const [leaver, revoked] = [await site.signedIn(), await site.signedIn(TRUSTEE)];
    const copy = site.copyOf(leaver);
    await skipped(leaver);
    await site.sso.revokeSessions(TRUSTEE);

    clock.advance(1000 * 86_400);
    jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
    store.set('causes-a-sweep', '1', 1);
    clock.advance(-1000 * 86_400);
    expect([await copy.user(), await revoked.user()]).toEqual([null, null]);
  });

  test('made while the clock was ahead', async () => {
    const clock = stopClock();
    const store = remoteStore();
    const visitor = await (await startSite({ store })).signedIn();
    clock.advance(86_400);
    await skipped(visitor);
    expect(store.calls.at(-1)).toEqual(['set', expect.stringMatching(/^session:/), '1', 43_200]);
  });

  test('made on another instance, after this clock was set back', async () => {
    const clock = stopClock();
    const options = { store: remoteStore(), baseUrl: 'https://example.org' };
    const site = await startSite(options);
    const visitor = await site.signedIn();
    await skipped((await startSite(options, { luminate: site.luminate })).copyOf(visitor));
    clock.advance(-3600);
    expect(await visitor.user()).toBeNull();
  });
});

test('one person cannot fill the store with logouts, and every one of them holds', async () => {
  const clock = stopClock();
  const site = await startSite({ store: memoryStore({ maxEntries: 130 }) });
  const [other, visitor, copies] = [await site.signedIn(TRUSTEE), site.visitor(), []];
  async function signInAndOut() {
    clock.advance(2);
    await visitor.post('/auth/verify', site.proof(MEMBER));
    copies.push(site.copyOf(visitor));
    expect((await visitor.post('/auth/logout', { localOnly: true })).status).toBe(200);
  }
  for (let round = 0; round < 150; round++) await signInAndOut();
  expect(site.eventsOf('sessions_revoked')).toHaveLength(50);
  expect(await Promise.all(copies.map((copy) => copy.user()))).toEqual(Array(150).fill(null));
  expect((await skipped(other)).status).toBe(200);

  // Only live entries count.
  clock.advance(43_500);
  await signInAndOut();
  expect(site.eventsOf('sessions_revoked')).toHaveLength(50);
});

test('a sign-out clears the marks that simultaneous ones have left', async () => {
  const site = await startSite();
  const visitor = site.visitor();
  const marks = () => [...visitor.jar().keys()].filter((name) => /_logout_./.test(name));
  for (let round = 0; round < 5; round++) {
    await Promise.all([0, 1].map(() => visitor.post('/auth/logout', {})));
    expect(marks()).toHaveLength(2);
  }

  // A browser that has collected many loses them over a few sign-outs, each with small headers.
  for (let count = 0; count < 50; count++) {
    visitor.jar().set(`luminate_session_logout_${String(count).padStart(12, 'x')}`, 'lifted..');
  }
  for (let round = 0; round < 3; round++) {
    expect((await visitor.post('/auth/logout', {})).cookies.join().length).toBeLessThan(3000);
  }
  expect(marks()).toHaveLength(1);
});

test('a password under an unconfirmed sign-out still counts while sessionSecret is rotated', async () => {
  const clock = stopClock();
  const [baseUrl, oldSecret] = ['https://example.org', 'o'.repeat(32)];
  const switches = { logout: 'error' };
  const site = await startSite({ baseUrl, sessionSecret: oldSecret }, { switches });
  const visitor = await site.signedIn();
  await visitor.open('/auth/logout', { method: 'POST' });
  await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);

  const rotated = { baseUrl, sessionSecret: ['n'.repeat(32), oldSecret] };
  visitor.port = (await startSite(rotated, { luminate: site.luminate })).port;
  visitor.jar().delete('__Host-luminate_session');
  clock.advance(1);
  expect((await visitor.open('/members')).json.user.consId).toBe(TRUSTEE);
});

test('a sign-out writes back no cookie name that is not a mark of ours', async () => {
  const visitor = (await startSite()).visitor();
  for (const id of ['forged', 'forged-and-much-too-long']) {
    visitor.jar().set(`${SESSION}_logout_${id}`, '1');
  }
  expect((await visitor.post('/auth/logout', {})).cookies.join()).not.toContain('forged');
});
