import { memoryStore } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { callbackFor, MEMBER, SESSION, showUser, startSite, TRUSTEE } from '../../support/site';

const baseUrl = 'https://example.org';
let clock;
beforeEach(() => (clock = stopClock()));

/** The same browser, now talking to another instance or a later deployment. */
async function moveTo(visitor, site, options) {
  const next = await startSite({ baseUrl, ...options }, { luminate: site.luminate });
  visitor.port = next.port;
  return next;
}

describe('the cookie', () => {
  test.each([
    [
      'https://example.org',
      {},
      /^__Host-luminate_session=1\.[\w-]+; Path=\/; HttpOnly; SameSite=Lax; Secure$/,
    ],
    ['https://example.org', { cookieName: '__Host-sid' }, /^__Host-sid=1\./],
    [undefined, { cookieName: 'sid' }, /^sid=1\.[\w-]+; Path=\/; HttpOnly; SameSite=Lax$/],
  ])('on %s with %j', async (url, session, pattern) => {
    const visitor = (await startSite({ session, ...(url && { baseUrl: url }) })).visitor(MEMBER);
    expect((await visitor.send(await callbackFor(visitor))).cookies[0]).toMatch(pattern);
  });

  test('does not show who it is for', async () => {
    const visitor = await (await startSite({ serverApi: true })).signedIn();
    expect(Buffer.from(visitor.jar().get(SESSION).slice(2), 'base64url').toString()).not.toMatch(
      /1001|Member/,
    );
  });

  test.each(['https://other.example.org', 'https://example.org/other'])(
    'is no good at %s, which shares the secret',
    async (other) => {
      const site = await startSite({ baseUrl });
      const visitor = await site.signedIn();
      await moveTo(visitor, site, { baseUrl: other });
      expect(await visitor.user()).toBeNull();
    },
  );
});

describe('lifetimes', () => {
  test('a session ends after 30 idle minutes, though its cookie is cached', async () => {
    const visitor = await (await startSite()).signedIn();
    clock.advance(1799.999);
    expect(await visitor.user()).not.toBeNull();
    clock.advance(0.001);
    expect(await visitor.user()).toBeNull();
  });

  test('guarded requests keep it alive, for 12 hours and no more', async () => {
    const visitor = await (await startSite()).signedIn();
    for (let step = 1; step < 36; step++) {
      clock.advance(1200);
      expect((await visitor.send('/members')).status).toBe(200);
    }
    clock.advance(1199.999);
    expect((await visitor.send('/members')).status).toBe(200);
    clock.advance(0.001);
    expect((await visitor.send('/members')).status).toBe(302);
  });

  test.each([
    [100, 1000],
    [1000, 100],
  ])('with absoluteSeconds changed from %i to %i, the shorter holds', async (before, after) => {
    const site = await startSite({ baseUrl, session: { absoluteSeconds: before } });
    const visitor = await site.signedIn();
    await moveTo(visitor, site, { session: { absoluteSeconds: after } });
    clock.advance(99);
    expect(await visitor.user()).not.toBeNull();
    clock.advance(1);
    expect(await visitor.user()).toBeNull();
  });
});

describe('renewal', () => {
  test('happens now and then, once, and only behind a guard', async () => {
    const routes = (app, sso) =>
      app.use(sso).use('/members', sso.requireLogin(), sso.requireLogin()).use(showUser);
    const visitor = await (await startSite({}, { routes })).signedIn();
    clock.advance(179);
    expect((await visitor.send('/members')).cookies).toEqual([]);
    clock.advance(1);
    expect((await visitor.send('/open')).cookies).toEqual([]);
    expect((await visitor.send('/auth/session')).cookies).toEqual([]);
    expect((await visitor.send('/members')).cookies).toEqual([
      expect.stringMatching(/^luminate_session=1\./),
    ]);
    expect((await visitor.send('/members')).cookies).toEqual([]);
  });

  test('is sent once for a burst with the old cookie, and again if it was lost', async () => {
    const visitor = await (await startSite()).signedIn();
    visitor.keepsCookie = () => false;
    const counts = [];
    for (const seconds of [180, 0, 9, 1]) {
      clock.advance(seconds);
      counts.push((await visitor.send('/members')).cookies.length);
    }
    expect(counts).toEqual([1, 0, 0, 1]);
  });

  async function siteWith(handler, options = {}) {
    const routes = (app, sso) =>
      app.use(sso, sso.requireLogin()).get('/special', handler).use(showUser);
    const visitor = await (await startSite(options, { routes })).signedIn();
    clock.advance(200);
    return visitor;
  }

  test.each([
    { 'Cache-Control': 'public, max-age=60' },
    { 'Cache-Control': 'max-age=60' },
    { 'Cache-Control': 'private, s-maxage=60' },
    { 'CDN-Cache-Control': 'max-age=60' },
    { 'Surrogate-Control': 'max-age=60' },
    { 'X-Accel-Expires': '60' },
    { 'Surrogate-Control': 'no-store' },
    {
      'CDN-Cache-Control-Note': 'a',
      'X-Edge-Control': 'a',
      'Edge-Control-Note': 'a',
      'My-X-Accel-Expires': 'a',
      'X-Accel-Expires-Note': 'a',
    },
    { 'Cache-Control': 'private, max-age=60' },
  ])('happens though a handler sets %j', async (headers) => {
    const visitor = await siteWith((_req, res) => res.writeHead(200, headers).end());
    expect((await visitor.send('/special')).cookies).toHaveLength(1);
  });

  test("survives a streamed response that sets the app's own cookies", async () => {
    const shared = ['theme=dark'];
    const visitor = await siteWith((_req, res) => {
      res.setHeader('Set-Cookie', shared).write('first');
      setImmediate(() => res.end(' last'));
    });
    expect(await visitor.send('/special')).toMatchObject({
      text: 'first last',
      cookies: ['theme=dark', expect.stringContaining(SESSION)],
    });
    expect(shared).toEqual(['theme=dark']);
  });

  test.each([
    ['a logout', (visitor) => visitor.post('/auth/logout', {})],
    ['the idle limit', () => clock.advance(1800)],
  ])('a slow response does not bring a session back after %s', async (_name, end) => {
    const visitor = await siteWith(async (_req, res) => {
      await end(visitor);
      res.end();
    });
    expect((await visitor.send('/special')).cookies).toEqual([]);
  });
});

test('rotation: the old secret still opens, the cookie moves to the new one, and then the old can go', async () => {
  const [oldSecret, newSecret] = ['o'.repeat(32), 'n'.repeat(32)];
  const site = await startSite({ baseUrl, sessionSecret: oldSecret });
  const [active, absent] = [await site.signedIn(MEMBER), await site.signedIn(TRUSTEE)];

  await moveTo(active, site, { sessionSecret: [newSecret, oldSecret] });
  expect((await active.send('/members')).cookies).toHaveLength(1);
  expect((await active.send('/members')).cookies).toHaveLength(0);

  absent.port = (await moveTo(active, site, { sessionSecret: newSecret })).port;
  expect([await active.user(), await absent.user()]).toEqual([{ consId: MEMBER }, null]);
});

test.each([
  [MEMBER, 'replaced'],
  [TRUSTEE, 'user_changed'],
])('a sign-in as %s makes a new session and ends the one before', async (consId, reason) => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const before = site.copyOf(visitor);
  clock.advance(1);
  await visitor.post('/auth/verify', site.proof(consId));
  expect([await before.user(), await visitor.user()]).toEqual([null, { consId }]);
  expect(site.eventsOf('session_ended')).toEqual([
    { type: 'session_ended', consId: MEMBER, reason },
  ]);
});

test('a logout holds on a fresh instance until the session would have ended anyway', async () => {
  const options = { store: memoryStore(), session: { idleSeconds: 43_200 } };
  const site = await startSite({ baseUrl, ...options });
  const visitor = await site.signedIn();
  const copy = site.copyOf(visitor);
  await visitor.post('/auth/logout', {});
  await moveTo(copy, site, options);
  clock.advance(43_199);
  expect(await copy.user()).toBeNull();
});

test("one request's changes to req.luminate.user reach no other", async () => {
  const routes = (app, sso) => {
    app.use(sso, sso.requireLogin());
    app.get('/meddle', (req, res) => {
      req.luminate.user.consId = TRUSTEE;
      req.luminate.user.isAdmin = true;
      req.luminate.user.groups?.push('1013');
      showUser(req, res);
    });
    app.use(showUser);
  };
  for (const options of [{}, { serverApi: true }]) {
    const visitor = await (await startSite(options, { routes })).signedIn();
    const before = await visitor.user();
    expect((await visitor.send('/meddle')).json.user.isAdmin).toBe(true);
    expect((await visitor.send('/members')).json.user).toEqual(before);
    // Nor do they reach a renewed cookie.
    clock.advance(200);
    expect((await visitor.send('/meddle')).cookies).toHaveLength(1);
    expect((await visitor.send('/members')).json.user).toEqual(before);
  }
});

test("ours are found among the app's own cookies, even if those cannot be decoded", async () => {
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  const start = await visitor.open('/members', { stopBefore: '/start' });
  const cookie = `theirs=%E0;  \t${visitor.cookieHeader()} ; also=%`;
  const page = await visitor.send(start, { headers: { cookie } });
  expect(page.form.fields.method).toBe('loginTest');
});
