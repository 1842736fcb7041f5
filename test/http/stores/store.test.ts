import { memoryStore, postgresStore, redisStore } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { callbackFor, MEMBER, SESSION, startSite, TRUSTEE } from '../../support/site';
import { storeContract } from '../../support/store-contract';
import { remoteStore } from '../../support/stores';

describe('memoryStore', () => {
  storeContract(() => memoryStore());

  test('when full it refuses, forgets nothing live, and has room again after expiries', () => {
    const clock = stopClock();
    const store = memoryStore({ maxEntries: 2 });
    store.set('long', '1', 100);
    store.set('short', '1', 10);
    expect(() => store.add('third', '1', 10)).toThrow(
      expect.objectContaining({ code: 'store_full' }),
    );
    store.set('long', '2', 100);
    clock.advance(10);
    expect(store.add('third', '1', 200)).toBe(true);
    expect(store.get('long')).toBe('2');
    clock.advance(90);
    expect(store.add('fourth', '1', 10)).toBe(true);
  });

  test('a full store stops new sign-ins and keeps old sessions', async () => {
    const site = await startSite({ store: memoryStore({ maxEntries: 2 }) });
    const first = await site.signedIn();
    expect(await site.visitor(TRUSTEE).open('/members')).toMatchObject({
      status: 503,
      code: 'store_full',
    });
    expect((await first.send('/members')).status).toBe(200);
  });
});

describe.each([
  ['in memory', memoryStore],
  ['remote', remoteStore],
])('revokeSessions, with a store that is %s', (_name, createStore) => {
  test("ends all of one person's sessions at once, and no later one", async () => {
    const clock = stopClock();
    const site = await startSite({ store: createStore(), session: { idleSeconds: 43_200 } });
    const [laptop, other, phone, later] = [
      await site.signedIn(),
      await site.signedIn(TRUSTEE),
      site.visitor(),
      site.visitor(),
    ];
    const proofAt = (seconds) => site.proof(MEMBER, String(Date.now() / 1000 + seconds));
    await phone.post('/auth/verify', proofAt(1));
    expect(await phone.user()).not.toBeNull();

    await site.sso.revokeSessions(Number(MEMBER));
    await later.post('/auth/verify', proofAt(2));
    const users = () => Promise.all([laptop, phone, other, later].map((visitor) => visitor.user()));
    expect(await users()).toEqual([null, null, { consId: TRUSTEE }, { consId: MEMBER }]);
    clock.advance(43_199);
    expect(await users()).toEqual([null, null, { consId: TRUSTEE }, { consId: MEMBER }]);

    await site.sso.revokeSessions(MEMBER);
    expect(await later.user()).toBeNull();
    expect(site.eventsOf('sessions_revoked')).toEqual(
      Array(2).fill({ type: 'sessions_revoked', consId: MEMBER }),
    );
  });

  test('a session from after it outlives its entry', async () => {
    const clock = stopClock();
    const site = await startSite({ store: createStore(), session: { absoluteSeconds: 1000 } });
    await site.sso.revokeSessions(MEMBER);
    clock.advance(900);
    const visitor = await site.signedIn();
    clock.advance(900);
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  });

  test('ends a session whose onLogin was still running', async () => {
    const site = await startSite({
      store: createStore(),
      onLogin: ({ consId }) => site.sso.revokeSessions(consId),
    });
    const visitor = site.visitor();
    await visitor.post('/auth/verify', site.proof(MEMBER));
    expect(await visitor.user()).toBeNull();
  });
});

test.each([undefined, '', '0', 'member'])('revokeSessions(%j) rejects', async (consId) => {
  await expect((await startSite()).sso.revokeSessions(consId)).rejects.toMatchObject({
    code: 'invalid_options',
  });
});

describe('a remote store', () => {
  let clock, store, site, visitor;
  beforeEach(async () => {
    clock = stopClock();
    store = remoteStore();
    site = await startSite({ store, baseUrl: 'https://example.org' });
    visitor = await site.signedIn();
    clock.advance(1);
    store.calls.length = 0;
  });

  test("is asked once a second per session, so another instance's logout holds after that", async () => {
    await Promise.all([visitor.user(), visitor.user(), visitor.user()]);
    expect(store.calls).toHaveLength(3);

    const other = await startSite({ store, baseUrl: site.url }, { luminate: site.luminate });
    await other.copyOf(visitor).post('/auth/logout', {});
    clock.advance(1);
    expect(await visitor.user()).toBeNull();
  });

  test("this instance's logout holds at once, even against an answer that was on its way", async () => {
    let release;
    store.gate = new Promise((resolve) => (release = resolve));
    const copy = site.copyOf(visitor);
    const early = copy.user();
    await eventually(() => expect(store.calls).toHaveLength(3));
    await visitor.post('/auth/logout', {});
    release();
    await early;
    expect(await copy.user()).toBeNull();
  });

  test('hangs, refuses, then recovers: 503, nobody let in, the session intact', async () => {
    const newcomer = site.visitor(TRUSTEE);
    const callback = await callbackFor(newcomer);
    for (const mode of ['hanging', 'refusing']) {
      store.mode = mode;
      const answers = await Promise.all([
        visitor.send('/members'),
        visitor.send('/auth/session'),
        visitor.send('/auth/login'),
        newcomer.send(callback),
        newcomer.post('/auth/verify', site.proof(TRUSTEE)),
      ]);
      for (const answer of answers) {
        expect(answer).toMatchObject({
          status: 503,
          code: 'store_unavailable',
          cookies: [],
          headers: { 'retry-after': '5' },
        });
      }
      for (const path of ['/open', '/news']) {
        expect(await visitor.send(path)).toMatchObject({ status: 200, json: { user: null } });
      }
      if (mode === 'hanging') clock.advance(1);
    }
    store.mode = 'up';
    expect((await visitor.send('/members')).json.user.consId).toBe(MEMBER);
    expect((await visitor.send('/open')).json.user.consId).toBe(MEMBER);
  });

  test('once it has failed again and again, public pages do not wait for it', async () => {
    store.mode = 'refusing';
    for (let count = 0; count < 3; count++) await visitor.send('/members');
    store.mode = 'up';
    store.gate = new Promise(() => {});
    const timers = jest.spyOn(global, 'setTimeout');
    for (const path of ['/open', '/news']) expect((await visitor.send(path)).status).toBe(200);
    // Nor does the look in the background keep a test run, or a server that is closing, alive.
    expect(timers.mock.results.map(({ value }) => value.hasRef())).toEqual([false]);
    // Had they waited, the lookup would have timed out and been reported.
    expect(site.eventsOf('error')).toHaveLength(3);
  });

  test('anonymous traffic does not touch it', async () => {
    const stranger = site.visitor();
    stranger.jar().set(`__Host-${SESSION}`, '1.forged');
    for (const path of [
      '/members',
      '/news',
      '/auth/login',
      '/auth/session',
      '/auth/callback?x=1',
    ]) {
      await stranger.open(path);
    }
    await stranger.post('/auth/verify', { ...site.proof(MEMBER), cons_id: TRUSTEE });
    await stranger.open('/auth/logout', { method: 'POST' });
    expect(store.calls).toEqual([]);
  });
});

test.each([
  ['throws at once', { ...remoteStore(), get: () => JSON.parse('{') }, 'store_unavailable'],
  [
    'answers add with an object',
    { ...remoteStore(), add: async () => ({ rowCount: 0 }) },
    'proof_spent',
  ],
  [
    'is a sendCommand that returns nothing',
    redisStore({ sendCommand: async () => {} }),
    'store_unavailable',
  ],
  [
    'is a query that returns nothing',
    postgresStore({ query: async () => {} }),
    'store_unavailable',
  ],
])('a store that %s lets nobody in', async (_name, store, code) => {
  const site = await startSite({ store });
  expect(await site.visitor().post('/auth/verify', site.proof(MEMBER))).toMatchObject({
    code,
    cookies: [],
  });
});

test('a synchronous store that starts to throw gives 503', async () => {
  const clock = stopClock();
  const store = memoryStore();
  const visitor = await (await startSite({ store })).signedIn();
  jest.spyOn(store, 'get').mockImplementation(() => JSON.parse('{'));
  clock.advance(1);
  expect(await visitor.send('/members')).toMatchObject({ status: 503, code: 'store_unavailable' });
});

test('entries are kept as long as they matter, with a margin for clocks, and no longer', async () => {
  const clock = stopClock();
  const store = remoteStore();
  const site = await startSite({ store });
  const visitor = await site.signedIn();
  await site.visitor().post('/auth/verify', site.proof(TRUSTEE, String(Date.now() / 1000 + 4)));
  clock.advance(200);
  await visitor.post('/auth/logout', {});
  await site.sso.revokeSessions(MEMBER);
  expect(store.calls.filter(([method]) => method !== 'get').map((call) => call.slice(2))).toEqual([
    ['1', 21],
    [expect.any(String), 10 * 365 * 86_400],
    ['1', 25],
    ['1', 43_000 + 300],
    [expect.any(String), 365 * 86_400 + 300],
  ]);
});

test('a store may answer some keys at once and others later', async () => {
  const inner = memoryStore();
  const get = (key) =>
    key.startsWith('session:') ? inner.get(key) : Promise.resolve(inner.get(key));
  const visitor = await (await startSite({ store: { ...remoteStore(inner), get } })).signedIn();
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});

describe.each(['session:', 'person:'])('a revocation under %s', (prefix) => {
  test.each([
    ['later', (value) => Promise.resolve(value), 302],
    ['not at all', () => JSON.parse('{'), 503],
  ])('holds when only that key is answered %s', async (_name, answer, status) => {
    const inner = memoryStore();
    const options = { store: inner, baseUrl: 'https://example.org' };
    const site = await startSite(options);
    const visitor = await site.signedIn();
    const get = (key) => (key.startsWith(prefix) ? answer(inner.get(key)) : inner.get(key));
    const store = { ...remoteStore(inner), get };
    const copy = (await startSite({ ...options, store }, { luminate: site.luminate })).copyOf(
      visitor,
    );
    await (prefix === 'person:'
      ? site.sso.revokeSessions(MEMBER)
      : visitor.post('/auth/logout', {}));
    expect((await copy.send('/members')).status).toBe(status);
  });
});

test('a process knows its own logouts, even while the store is down', async () => {
  const store = remoteStore();
  const site = await startSite({ store });
  const visitor = await site.signedIn();
  const copy = site.copyOf(visitor);
  await visitor.post('/auth/logout', {});
  store.mode = 'refusing';
  expect((await copy.send('/members')).status).toBe(302);
});

test("a database that Prisma cannot reach is named as the cause, without Prisma's words", async () => {
  // As Prisma 7 reports it, with no code of the network's in it.
  const message =
    "Raw query failed. Code: `N/A`. Message: `Can't reach database server at db:5432`";
  const query = () => Promise.reject(Object.assign(new Error(message), { code: 'P2010' }));
  const { sso } = await startSite({ store: postgresStore({ query }) });
  await expect(sso.revokeSessions(MEMBER)).rejects.toMatchObject({
    message: 'The store failed (P2010): the database cannot be reached.',
  });
});

test('long after an outage, the first public page knows its visitor again', async () => {
  const clock = stopClock();
  const store = remoteStore();
  const visitor = await (await startSite({ store })).signedIn();
  store.mode = 'refusing';
  clock.advance(1);
  expect((await visitor.send('/open')).json.user).toBeNull();
  store.mode = 'up';
  clock.advance(1200);
  expect((await visitor.send('/open')).json.user).toEqual({ consId: MEMBER });
});
