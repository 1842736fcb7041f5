import { stopClock } from '../../support/clock';
import {
  MEMBER,
  PASSWORD,
  SESSION,
  startSite,
  TRUSTEE,
  TRUSTEE_PASSWORD,
} from '../../support/site';

const revalidate = { everySeconds: 60 };
let clock;
beforeEach(() => (clock = stopClock()));

async function signedIn(options, switches?) {
  const site = await startSite({ revalidate, ...options }, { switches });
  const visitor = await site.signedIn();
  site.luminate.requests.length = 0;
  return { site, visitor, calls: () => site.callsTo('loginTest').length };
}

async function becomeTrustee({ luminate }, visitor) {
  await visitor.send(`${luminate.url}/UserLogin`, { method: 'POST', form: TRUSTEE_PASSWORD });
}

test('login_test_url is asked for only when an option needs it', async () => {
  for (const [options, isAskedFor] of [
    [{}, false],
    [{ serverApi: true }, false],
    [{ revalidate }, true],
  ]) {
    const { form } = await (await startSite(options)).visitor().open('/members');
    expect(form.fields.success_redirect.includes('login_test_url')).toBe(isAskedFor);
  }
});

describe.each([
  {},
  { loginTestUrlCarries: 'parameter' },
  { answerFormat: 'xml' },
  { anonymousAs: 'cons-id-0' },
  { extraRedirect: true },
])('on a site with %j', (switches) => {
  test('the session lasts until a logout at Luminate', async () => {
    const { site, visitor } = await signedIn({}, switches);
    clock.advance(60);
    expect(await visitor.user()).toEqual({ consId: MEMBER });
    expect(site.callsTo('loginTest').at(-1).verb).toBe('POST');

    site.luminate.logOut(MEMBER);
    clock.advance(59);
    expect(await visitor.user()).toEqual({ consId: MEMBER });
    clock.advance(1);
    expect((await visitor.send('/members')).status).toBe(302);
    expect(await visitor.user()).toBeNull();
    expect(site.events.slice(1)).toEqual([
      { type: 'session_ended', consId: MEMBER, reason: 'luminate_logout' },
    ]);
  });
});

test('a change of user ends the session, and the new person is signed in', async () => {
  const { site, visitor } = await signedIn();
  await becomeTrustee(site, visitor);
  clock.advance(60);
  expect((await visitor.open('/members')).json.user).toEqual({ consId: TRUSTEE });
  expect(site.eventsOf('session_ended')).toMatchObject([
    { consId: MEMBER, reason: 'user_changed' },
  ]);
});

test('concurrent requests share one call, and a session with no traffic makes none', async () => {
  const { visitor, calls } = await signedIn();
  clock.advance(600);
  expect(calls()).toBe(0);
  const pages = await Promise.all(Array.from({ length: 20 }, () => visitor.send('/members')));
  expect(pages.map(({ status }) => status)).toEqual(Array(20).fill(200));
  expect(calls()).toBe(1);
});

test('a renewed cookie tells other instances of the last check, and of no later one', async () => {
  const { site, visitor, calls } = await signedIn({ baseUrl: 'https://example.org' });
  clock.advance(200);
  await visitor.send('/members');
  visitor.port = (
    await startSite({ revalidate, baseUrl: site.url }, { luminate: site.luminate })
  ).port;
  clock.advance(59);
  await visitor.send('/members');
  expect(calls()).toBe(1);
  clock.advance(1);
  await visitor.send('/members');
  expect(calls()).toBe(2);
});

describe.each(['maintenance-page', 'internal-error', 'hang'])(
  'an outage (%s) is not a logout',
  (outage) => {
    test.each([
      ['allow', 200],
      ['deny', 503],
    ])('onOutage %s', async (onOutage, status) => {
      const { site, visitor, calls } = await signedIn({ revalidate: { ...revalidate, onOutage } });
      site.luminate.set({ outage });
      clock.advance(60);
      for (let count = 0; count < 3; count++) {
        expect((await visitor.send('/members')).status).toBe(status);
      }
      expect((await visitor.send('/open')).status).toBe(200);
      // Three quick failures are an outage, and so is a single slow one. A check that has passed is
      // not made again within the second.
      expect(calls()).toBe(outage === 'hang' || onOutage === 'allow' ? 1 : 3);
      expect(site.eventsOf('error')[0].code).toMatch(/^luminate_/);

      site.luminate.set({ outage: 'none' });
      clock.advance(2);
      expect((await visitor.send('/members')).json.user.consId).toBe(MEMBER);
    });
  },
);

test('the pause doubles up to 30 seconds, holds for every session, and resets', async () => {
  const { site, visitor, calls } = await signedIn();
  const other = await site.signedIn(TRUSTEE);
  site.luminate.set({ outage: 'maintenance-page' });
  clock.advance(60);
  const secondsWithCalls = async (seconds) => {
    const found = [];
    for (let second = 0; second < seconds; second++, clock.advance(1)) {
      const before = calls();
      await visitor.user();
      await other.user();
      for (let call = before; call < calls(); call++) found.push(second);
    }
    return found;
  };
  expect(await secondsWithCalls(91)).toEqual([0, 0, 1, 3, 7, 15, 31, 61]);

  site.luminate.set({ outage: 'none' });
  clock.advance(30);
  expect(await secondsWithCalls(1)).toEqual([0, 0]);
  site.luminate.set({ outage: 'maintenance-page' });
  clock.advance(60);
  expect(await secondsWithCalls(4)).toEqual([0, 0, 1, 3]);
});

describe.each(['POST', 'GET'])('when login_test_url carries no login (%s)', (loginTestMethod) => {
  const start = (options?) =>
    signedIn({ loginTestMethod, ...options }, { loginTestUrlCarries: 'nothing' });

  test('it warns once, and re-checks by redirect, on a navigation, every five minutes', async () => {
    const { site, visitor, calls } = await start();
    clock.advance(299);
    expect((await visitor.send('/members')).status).toBe(200);
    clock.advance(1);
    expect(
      (await visitor.send('/members', { headers: { accept: 'application/json' } })).status,
    ).toBe(200);
    expect(await visitor.open('/members/a?b=1')).toMatchObject({
      path: '/members/a?b=1',
      status: 200,
    });
    expect((await visitor.send('/members')).status).toBe(200);
    expect(calls()).toBe(1);
    expect(site.eventsOf('login')).toHaveLength(1);

    await site.signedIn(TRUSTEE);
    expect(site.eventsOf('warning')).toMatchObject([{ code: 'login_test_url_unusable' }]);
  });

  test('a URL too long to come back to is served as it is', async () => {
    const { visitor } = await start();
    clock.advance(300);
    expect((await visitor.send(`/members?q=${'x'.repeat(3000)}`)).status).toBe(200);
  });

  test('a longer everySeconds is kept to', async () => {
    const { visitor } = await start({ revalidate: { everySeconds: 400 } });
    clock.advance(399);
    expect((await visitor.send('/news')).status).toBe(200);
    clock.advance(1);
    expect((await visitor.send('/news')).status).toBe(302);
  });

  test('a logout ends the session', async () => {
    const { site, visitor } = await start();
    const copy = site.copyOf(visitor);
    site.luminate.logOut(MEMBER);
    clock.advance(300);
    const loginPage = await visitor.open('/members/a');
    expect(await copy.user()).toBeNull();
    expect(site.eventsOf('session_ended')).toMatchObject([{ reason: 'luminate_logout' }]);
    expect((await visitor.submit(loginPage, PASSWORD)).path).toBe('/members/a');
  });

  test('a change of user is followed, even if the first answer comes late', async () => {
    const { site, visitor } = await start();
    await becomeTrustee(site, visitor);
    clock.advance(300);
    const callback = await visitor.open('/members', { stopBefore: '/callback' });
    clock.advance(20);
    expect((await visitor.open(callback)).json.user).toEqual({ consId: TRUSTEE });
  });

  test.each(['internal-error', 'maintenance-page'])(
    'an outage (%s) locks nobody out, on any instance',
    async (outage) => {
      const { site, visitor } = await start({ baseUrl: 'https://example.org' });
      site.luminate.set({ outage });
      clock.advance(300);
      await visitor.open('/members');
      visitor.port = (
        await startSite({ revalidate, baseUrl: site.url }, { luminate: site.luminate })
      ).port;
      expect((await visitor.send('/members')).json.user.consId).toBe(MEMBER);
    },
  );

  test('a browser that keeps its old cookie does not loop', async () => {
    const { visitor, calls } = await start();
    visitor.keepsCookie = (name) => name !== SESSION;
    clock.advance(300);
    expect((await visitor.open('/members')).status).toBe(200);
    expect(calls()).toBe(1);
  });
});

test('a session that the server can ask about is never redirected', async () => {
  const { site, visitor } = await signedIn();
  site.luminate.set({ outage: 'maintenance-page' });
  clock.advance(600);
  expect((await visitor.send('/members')).status).toBe(200);
});

test('a login_test_url that answers with somebody else is not kept', async () => {
  const site = await startSite({ revalidate });
  const visitor = site.visitor();
  const login_test_url = `${site.luminate.url}/CRConsAPI?${site.luminate.logIn(TRUSTEE)}`;
  await visitor.post('/auth/verify', { ...site.proof(MEMBER), login_test_url });
  clock.advance(60);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
  expect(site.eventsOf('warning')).toMatchObject([{ code: 'login_test_url_unusable' }]);
});

test('an outage while confirming the URL does not stop the sign-in', async () => {
  const site = await startSite({ revalidate }, { switches: { outage: 'maintenance-page' } });
  const visitor = site.visitor();
  await visitor.post('/auth/verify', {
    ...site.proof(MEMBER),
    login_test_url: 'https://x.test/;jsessionid=A',
  });
  site.luminate.set({ outage: 'none' });
  clock.advance(60);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
  expect(site.events).toMatchObject([{ code: 'luminate_unavailable' }, { type: 'login' }]);
});

test('a session from before revalidate was turned on is re-checked by redirect', async () => {
  const { site, visitor } = await signedIn({
    revalidate: undefined,
    baseUrl: 'https://example.org',
  });
  visitor.port = (
    await startSite({ revalidate, baseUrl: site.url }, { luminate: site.luminate })
  ).port;
  clock.advance(300);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
  expect((await visitor.send('/members')).status).toBe(302);
});
