// A session counts only in the store that it began in.
import { rmSync } from 'node:fs';
import { fileStore, memoryStore } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { scratchFolder } from '../../support/scratch';
import { MEMBER, PASSWORD, startLuminate, startSite, TRUSTEE } from '../../support/site';
import { expectLossToSignOut } from '../../support/store-loss';
import { remoteStore } from '../../support/stores';

const baseUrl = 'https://example.org';

test('a memory store that is replaced signs everybody out', () => {
  const store = memoryStore();
  return expectLossToSignOut(() => store, memoryStore);
});

test("a file store's folder that is deleted under the app signs everybody out", () => {
  const folder = scratchFolder();
  return expectLossToSignOut(
    () => fileStore({ folder }),
    () => rmSync(folder, { recursive: true }),
  );
});

test.each([0, 1, 2])(
  'a loss after %i of the reads of a check lets no signed-out cookie in',
  async (reads) => {
    let [inner, readsLeft] = [memoryStore(), Infinity];
    const store = {
      get: (key) => (readsLeft-- === 0 ? (inner = memoryStore()) : inner).get(key),
      set: (...entry) => inner.set(...entry),
      add: (...entry) => inner.add(...entry),
    };
    const site = await startSite({ baseUrl, store });
    const visitor = await site.signedIn();
    const copy = (await startSite({ baseUrl, store }, { luminate: site.luminate })).copyOf(visitor);
    await visitor.post('/auth/logout', {});
    readsLeft = reads;
    expect(await copy.user()).toBeNull();
  },
);

test('sign-ins that meet an empty store at the same moment agree on its id', async () => {
  const site = await startSite({ store: remoteStore() });
  const visitors = Array.from({ length: 20 }, () => site.visitor());
  await Promise.all(
    visitors.map((one, index) => one.post('/auth/verify', site.proof(`${index + 1}`))),
  );
  expect(await Promise.all(visitors.map((one) => one.user()))).not.toContain(null);
});

describe.each(['POST', 'GET'])('by %s, with instances that share no store', (loginTestMethod) => {
  let luminate, sites;
  const startInstance = (store = memoryStore()) =>
    startSite({ baseUrl, loginTestMethod, store }, { luminate });
  beforeEach(async () => {
    luminate = await startLuminate();
    sites = [await startInstance(), await startInstance()];
  });

  /** Each of this browser's requests goes to the next instance. */
  function alternating(visitor, turn) {
    return Object.defineProperty(visitor, 'port', { get: () => sites[turn++ % sites.length].port });
  }
  const messages = () =>
    sites.flatMap((site) => site.eventsOf('error')).map(({ message }) => message);

  test.each([0, 1])(
    'a sign-in that begins at instance %i ends in an error that says why',
    async (first) => {
      const visitor = alternating(sites[0].visitor(), first);
      let page = await visitor.submit(await visitor.open('/members'), PASSWORD);
      // The page itself may have come from the instance that signed them in.
      if (page.status === 200) page = await visitor.open('/members');
      expect(page).toMatchObject({ status: 503, code: 'store_unavailable' });
      expect(messages()).toEqual([expect.stringContaining('do not share')]);
    },
  );

  test('an older session makes no loop between the instance that knows it and the other', async () => {
    const clock = stopClock();
    await sites[1].signedIn(TRUSTEE);
    const visitor = await sites[0].signedIn();
    for (const first of [1, 0, 1]) {
      clock.advance(60);
      visitor.history.length = 0;
      const { status } = await alternating(visitor, first).open('/members');
      expect([200, 503]).toContain(status);
      expect(visitor.history.length).toBeLessThan(6);
    }
  });

  test('nor does it after a trip that met only the other instance, and was given up', async () => {
    const clock = stopClock();
    const visitor = await sites[0].signedIn();
    clock.advance(60);
    luminate.logOut(MEMBER);
    visitor.port = sites[1].port;
    expect((await visitor.open('/members')).path).toMatch('/auth/password');
    expect((await alternating(visitor, 1).open('/members')).path).toMatch('/auth/password');
  });

  test.each([0, 1])('a sign-out at instance %i holds at both', async (first) => {
    const visitor = await sites[0].signedIn();
    const copies = sites.map((site) => site.copyOf(visitor));
    await alternating(visitor, first).open('/auth/logout', { method: 'POST' });
    expect(await Promise.all(copies.map((copy) => copy.user()))).toEqual([null, null]);
  });

  test('a store that keeps nothing gives that error too, and no loop', async () => {
    sites = [await startInstance({ get() {}, set() {}, add: () => true })];
    const visitor = sites[0].visitor(MEMBER);
    expect(await visitor.open('/members')).toMatchObject({
      status: 503,
      code: 'store_unavailable',
    });
    expect(visitor.history.length).toBeLessThanOrEqual(20);
    expect(messages()).toEqual([expect.stringContaining('keeps losing its data')]);
  });
});

test('a new session of another store is an error for 30 seconds, and then anonymous', async () => {
  const clock = stopClock();
  const older = await startSite({ baseUrl, store: memoryStore() });
  await older.signedIn(TRUSTEE);
  clock.advance(1);
  const other = await startSite({ baseUrl, store: memoryStore() }, { luminate: older.luminate });
  const copy = older.copyOf(await other.signedIn());
  clock.advance(29);
  expect((await copy.send('/members')).status).toBe(503);
  expect(await copy.send('/about')).toMatchObject({ status: 200, json: { user: null } });
  clock.advance(1);
  expect((await copy.send('/members')).status).toBe(302);
});

test("a revocation holds at once for another luminateSso() on this process's store", async () => {
  stopClock();
  const options = { baseUrl, store: remoteStore() };
  const site = await startSite(options);
  const visitor = await site.signedIn();
  await (await startSite(options, { luminate: site.luminate })).sso.revokeSessions(MEMBER);
  expect(await visitor.user()).toBeNull();
});

test('fresh apps on a simulator in this process share sessions and sign-outs, but no spent proofs', async () => {
  stopClock();
  const first = await startSite({ baseUrl });
  const visitor = await first.signedIn();
  const second = await startSite({ baseUrl }, { luminate: first.luminate });
  const verify = async () =>
    (await second.visitor().post('/auth/verify', first.proof(MEMBER))).status;
  expect([await verify(), await verify()]).toEqual([200, 400]);

  await first.luminate.close();
  const copy = second.copyOf(visitor);
  expect(await copy.user()).toEqual({ consId: MEMBER });
  await visitor.post('/auth/logout', {});
  expect(await copy.user()).toBeNull();
});

test("an app's test may call revokeSessions before any request", async () => {
  await expect((await startSite()).sso.revokeSessions(MEMBER)).resolves.toBeUndefined();
});

test("an app's test may revoke before any request, whatever guards it has", async () => {
  const { sso } = await startSite({}, { routes: (app, sso) => app.use(sso) });
  await expect(sso.revokeSessions(MEMBER)).resolves.toBeUndefined();
});
