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
