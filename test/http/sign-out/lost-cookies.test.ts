import { stopClock } from '../../support/clock';
import { linkNamed, logoutsAt, SIGN_OUTS, WARNING } from '../../support/sign-outs';
import { MEMBER, SESSION, startSite, TRUSTEE, TRUSTEE_PASSWORD } from '../../support/site';

const QUESTION = /^\/auth\/logout\?/;

let clock, site, visitor;
beforeEach(async () => {
  clock = stopClock();
  site = await startSite();
  visitor = await site.signedIn();
});

async function signOutAndInAgain() {
  const page = await SIGN_OUTS.form(visitor);
  clock.advance(2);
  await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
  return page;
}

async function expectPasswordPage() {
  clock.advance(2);
  expect((await visitor.open('/members')).text).toContain('name="password"');
}

async function expectToLeaveTrusteeAlone(warning) {
  const logouts = logoutsAt(site);
  for (const url of [warning.url, linkNamed(warning, 'Try again')]) {
    expect(await visitor.open(url)).toMatchObject({
      path: '/bye',
      json: { user: { consId: TRUSTEE } },
    });
  }
  expect(logoutsAt(site)).toBe(logouts);
}

describe.each(Object.entries(SIGN_OUTS))('a sign-out by %s', (_name, signOut) => {
  /** Posts the sign-out, leaves the browser its cookies from before, and gives the next address. */
  async function signOutLosingCookies(isForwarded = Boolean) {
    const before = new Map(visitor.jar());
    for (const name of before.keys()) if (!isForwarded(name)) visitor.jar().delete(name);
    const next = await signOut(visitor, { stopBefore: '/start' });
    visitor.jars.set(new URL(site.url).host, before);
    return next;
  }

  test.each([
    ['works', '"user":null'],
    ['error', WARNING],
  ])(
    'whose cookies the app erases, with a logout that is "%s", ends on %s',
    async (logout, words) => {
      site.luminate.set({ logout });
      const next = await signOut(visitor, { stopBefore: '/start' });
      visitor.jar().clear();
      expect((await visitor.open(next)).text).toContain(words);
      expect(logoutsAt(site)).toBe(1);
    },
  );

  describe('whose cookies are lost', () => {
    test.each([
      ['every cookie', () => true],
      ['only the session', (name) => name === SESSION],
    ])(
      "logs out at Luminate despite an earlier one's mark, if it was sent %s",
      async (_what, isForwarded) => {
        await signOutAndInAgain();
        const next = await signOutLosingCookies(isForwarded);
        site.luminate.set({ logout: 'error' });
        const page = await visitor.open(next);
        site.luminate.set({ logout: 'works' });
        expect((await visitor.open(linkNamed(page, 'Try again'))).path).toBe('/bye');
        await expectPasswordPage();
      },
    );

    test('logs out at Luminate despite a local sign-out that another tab has sent since', async () => {
      const next = await signOutLosingCookies();
      clock.advance(1);
      await visitor.post('/auth/logout', { localOnly: true });
      await visitor.open(next);
      await expectPasswordPage();
    });

    test("has a Try again that ends no later person's login", async () => {
      site.luminate.set({ logout: 'error' });
      const page = await visitor.open(await signOutLosingCookies());
      visitor.keep(site.luminate.url, [site.luminate.logIn(TRUSTEE)]);
      await visitor.open('/members');
      await expectToLeaveTrusteeAlone(page);
    });

    test('still logs out at Luminate, by way of the question, after a long wait', async () => {
      const next = await signOutLosingCookies();
      clock.advance(600);
      const question = await visitor.open(next);
      expect([question.path, logoutsAt(site)]).toEqual([expect.stringMatching(QUESTION), 0]);
      expect((await visitor.submit(question, {})).path).toBe('/bye');
      await expectPasswordPage();
    });

    test('asks, if it had no session and another tab has signed somebody in', async () => {
      visitor.jar().delete(SESSION);
      const next = await signOutLosingCookies();
      clock.advance(2);
      await visitor.open('/members');
      expect((await visitor.open(next)).path).toMatch(QUESTION);
    });

    test('goes by the newest of two session cookies', async () => {
      const older = visitor.jar().get(SESSION);
      clock.advance(2);
      visitor = await site.signedIn(TRUSTEE);
      const cookieHeader = visitor.cookieHeader.bind(visitor);
      visitor.cookieHeader = (url) => `${SESSION}=${older}; ${cookieHeader(url)}`;
      const next = await signOutLosingCookies();
      clock.advance(2);
      await visitor.open('/members');
      await visitor.open(next);
      expect(logoutsAt(site)).toBe(1);
    });

    test('logs out at Luminate although another tab has signed in again', async () => {
      const next = await signOutLosingCookies();
      clock.advance(2);
      expect((await visitor.open('/members')).json.user.consId).toBe(MEMBER);
      await visitor.open(next);
      expect((await visitor.send(`${site.luminate.url}/UserLogin`)).text).not.toContain(MEMBER);
    });
  });
});

test.each(['works', 'error'])(
  'after a later sign-out whose logout is "%s", an old Try again ends nobody else\'s login',
  async (logout) => {
    site.luminate.set({ logout: 'error' });
    const page = await signOutAndInAgain();
    site.luminate.set({ logout });
    await signOutAndInAgain();
    await expectToLeaveTrusteeAlone(page);
  },
);

test.each([
  ['only at Luminate', () => undefined],
  ['here too', () => visitor.open('/members')],
])('an old Try again asks before it ends a later login that is %s', async (_where, signIn) => {
  site.luminate.set({ logout: 'error' });
  const page = await SIGN_OUTS.form(visitor);
  site.luminate.set({ logout: 'works' });
  await SIGN_OUTS.form(visitor);
  clock.advance(30);
  visitor.keep(site.luminate.url, [site.luminate.logIn(MEMBER)]);
  await signIn();
  const logouts = logoutsAt(site);
  expect((await visitor.open(linkNamed(page, 'Try again'))).path).toMatch(QUESTION);
  expect(logoutsAt(site)).toBe(logouts);
});

test('Try again works however long the page has stood, while its own mark stands', async () => {
  site.luminate.set({ logout: 'error' });
  const page = await SIGN_OUTS.form(visitor);
  site.luminate.set({ logout: 'works' });
  clock.advance(86_400);
  expect((await visitor.open(linkNamed(page, 'Try again'))).path).toBe('/bye');
  expect(logoutsAt(site)).toBe(2);
});

test('an old warning stays until a later sign-out has been confirmed', async () => {
  site.luminate.set({ logout: 'error' });
  const { url } = await SIGN_OUTS.form(visitor);
  clock.advance(2);
  await SIGN_OUTS.form(visitor);
  expect((await visitor.open(url)).text).toContain(WARNING);
  site.luminate.set({ logout: 'works' });
  await SIGN_OUTS.form(visitor);
  expect((await visitor.open(url)).path).toBe('/bye');
});

test("a link to a stranger's sign-out leaves a signed-in visitor alone", async () => {
  await visitor.open(await SIGN_OUTS.form(site.visitor(), { stopBefore: '/start' }));
  expect([(await visitor.user()).consId, logoutsAt(site)]).toEqual([MEMBER, 0]);
});
