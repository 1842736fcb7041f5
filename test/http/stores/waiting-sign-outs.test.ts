import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../../src/limits';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { MEMBER, startSite, TRUSTEE } from '../../support/site';
import { remoteStore } from '../../support/stores';

const writesOf = ({ calls }) =>
  calls.filter(([method, key]) => method === 'set' && key.startsWith('session:'));
const signOut = (visitor) => visitor.post('/auth/logout', {});

async function startPair() {
  const store = remoteStore();
  const options = { store, baseUrl: 'https://example.org' };
  const site = await startSite(options);
  return { store, site, other: await startSite(options, { luminate: site.luminate }) };
}

test('a store that stays down gets one write at a time, and all of them once it is back', async () => {
  const { store, site, other } = await startPair();
  const visitors = [await site.signedIn(), await site.signedIn(TRUSTEE)];
  const copies = visitors.map((visitor) => other.copyOf(visitor));
  store.mode = 'refusing set';
  await Promise.all(visitors.map(signOut));
  await eventually(() => expect(writesOf(store)).toHaveLength(4));
  const [, , third, fourth] = writesOf(store);
  expect(third[1]).not.toBe(fourth[1]);

  store.mode = 'up';
  await eventually(async () =>
    expect(await Promise.all(copies.map((copy) => copy.user()))).toEqual([null, null]),
  );
  const writes = writesOf(store).length;
  await sleep(1200);
  expect([
    writesOf(store).length,
    site.eventsOf('logout').length,
    site.eventsOf('error').length,
  ]).toEqual([writes, 2, 2]);
});

test('what waits is bounded, and the operator is told of a sign-out that does not fit', async () => {
  jest.replaceProperty(LIMITS, 'waitingSignOuts', 1);
  const { store, site } = await startPair();
  const visitors = [await site.signedIn(), await site.signedIn(TRUSTEE)];
  store.mode = 'refusing set';
  for (const visitor of visitors) await signOut(visitor);
  store.mode = 'up';
  expect(site.eventsOf('error').map(({ message }) => message)).toEqual([
    expect.stringMatching(/1001.*will be once/),
    expect.stringMatching(/1002.*call revokeSessions/),
  ]);
});

test('300 sign-outs at once keep to the limit for one person, and all of them hold', async () => {
  const clock = stopClock();
  const { store, site, other } = await startPair();
  const visitors = Array.from({ length: 300 }, () => site.visitor());
  for (const visitor of visitors) {
    clock.advance(1);
    await visitor.post('/auth/verify', site.proof(MEMBER));
  }
  const copies = visitors.map((visitor) => other.copyOf(visitor));
  const { set } = store;
  store.set = (...entry) => sleep(500).then(() => set(...entry));
  await Promise.all(visitors.map(signOut));
  expect(writesOf(store)).toHaveLength(100);
  for (const copy of copies) expect(await copy.user()).toBeNull();
});

test("one cookie that signs out 110 times at once ends no other session of its owner's", async () => {
  const { store, site } = await startPair();
  const [leaver, stayer] = [await site.signedIn(), await site.signedIn()];
  const { set } = store;
  store.set = (...entry) => sleep(500).then(() => set(...entry));
  await Promise.all(Array.from({ length: 110 }, () => site.copyOf(leaver)).map(signOut));
  expect([await leaver.user(), await stayer.user()]).toEqual([null, { consId: MEMBER }]);
});

/** Signs in each of these people, a second apart. */
async function signInAll(site, clock, consIds) {
  const visitors = [];
  for (const consId of consIds) {
    clock.advance(1);
    visitors.push(site.visitor());
    await visitors.at(-1).post('/auth/verify', site.proof(consId));
  }
  return visitors;
}
const manyPeople = (length) => Array.from({ length }, (_, index) => String(index + 1));

test("past one person's limit, one revocation of them waits, and crowds out nobody else's", async () => {
  const clock = stopClock();
  jest.replaceProperty(LIMITS, 'waitingSignOuts', 110);
  jest.replaceProperty(LIMITS, 'rememberedChecks', 110);
  const { store, site, other } = await startPair();
  const visitors = await signInAll(site, clock, ['7', ...Array(250).fill(MEMBER), '8']);
  const copies = visitors.map((visitor) => site.copyOf(visitor));
  store.mode = 'refusing set';
  for (const visitor of visitors) await signOut(visitor);
  for (const copy of copies) expect(await copy.user()).toBeNull();
  expect(site.eventsOf('error')).toHaveLength(1 + 100 + 1 + 1);

  // A new session would be ended by the revocation that waits, so that is written first.
  clock.advance(1);
  expect((await site.visitor().post('/auth/verify', site.proof(MEMBER))).status).toBe(503);
  store.mode = 'up';
  const [later] = await signInAll(site, clock, [MEMBER]);
  await eventually(async () => {
    for (const copy of copies) expect(await other.copyOf(copy).user()).toBeNull();
  });
  expect([await later.user(), site.eventsOf('sessions_revoked').length]).toEqual([
    { consId: MEMBER },
    1,
  ]);
});

test('a store that refuses one write in twenty gets all that wait without a pause, and other work goes on', async () => {
  const clock = stopClock();
  const { store, site } = await startPair();
  const visitors = await signInAll(site, clock, manyPeople(300));
  store.mode = 'refusing set';
  for (const visitor of visitors) await signOut(visitor);

  const turnsOfWrites = [];
  let [turn, calls] = [0, 0];
  store.set = () => {
    setImmediate(() => turn++);
    if (++calls % 20 === 0) throw new Error('The connection was lost');
    turnsOfWrites.push(turn);
  };
  // With a pause of a second after each failure, this would take fifteen.
  await eventually(() => expect(turnsOfWrites).toHaveLength(300), 8000);
  expect(new Set(turnsOfWrites).size).toBe(300);
});

test('one cookie that signs out again and again while writes are refused is reported once', async () => {
  const { store, site } = await startPair();
  const visitor = await site.signedIn();
  store.mode = 'refusing set';
  await Promise.all(Array.from({ length: 20 }, () => site.copyOf(visitor)).map(signOut));
  for (let count = 0; count < 20; count++) await signOut(site.copyOf(visitor));
  expect(site.events.map(({ type }) => type)).toEqual(['login', 'error', 'logout']);
});

test('a session that Luminate has ended stays ended while writes are refused, with no further call', async () => {
  const clock = stopClock();
  const store = remoteStore();
  const site = await startSite({ store, revalidate: { everySeconds: 60 } });
  const visitor = await site.signedIn();
  site.luminate.logOut(MEMBER);
  site.luminate.requests.length = 0;
  store.mode = 'refusing set';
  clock.advance(60);
  for (let count = 0; count < 3; count++, clock.advance(1)) expect(await visitor.user()).toBeNull();
  expect(site.luminate.requests).toHaveLength(1);
  store.mode = 'up';
  store.calls.length = 0;
  await eventually(() => expect(writesOf(store)).toHaveLength(1));
});

test("a sign-out's trip waits only once for a store that hangs", async () => {
  const { store, site } = await startPair();
  const visitor = await site.signedIn();
  jest.replaceProperty(LIMITS, 'storeCallMs', 250);
  store.mode = 'hanging';
  await visitor.open('/auth/logout', { method: 'POST' });
  // One more write may have begun in the background.
  expect([visitor.history.at(-1).path, writesOf(store).length < 3]).toEqual(['/', true]);
  store.mode = 'up';
});
