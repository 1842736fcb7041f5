import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { stopClock } from '../support/clock';
import { eventually } from '../support/servers';
import { MEMBER, showUser, startSite } from '../support/site';

const options = { serverApi: true, onLogin: () => ({ accountId: 'a' }) };
const NAMELESS = { consId: MEMBER, accountId: 'a' };
const WHOLE = {
  ...NAMELESS,
  firstName: 'Demo',
  lastName: 'Member',
  email: 'member@example.org',
  groups: ['1001'],
};
const peopleUpTo = (count, groups = []) =>
  Array.from({ length: count }, (_, index) => ({ consId: String(index + 1), groups }));

test.each(['/members', '/news'])(
  'a profile that was missed at sign-in arrives behind %s, and then is in the cookie',
  async (path) => {
    const clock = stopClock();
    const site = await startSite(options, { switches: { serverIsAllowListed: false } });
    const visitor = await site.signedIn();
    site.luminate.set({ serverIsAllowListed: true });
    clock.advance(30);
    expect((await visitor.send(path)).json.user).toEqual(NAMELESS);
    await eventually(async () => expect((await visitor.send(path)).json.user).toEqual(WHOLE));

    expect(await visitor.user()).toEqual(WHOLE);
    expect((await visitor.send(path)).cookies).toEqual([]);
    expect(site.callsTo('getUser')).toHaveLength(2);
  },
);

test('no page waits for it', async () => {
  const clock = stopClock();
  const site = await startSite(options, { switches: { serverIsAllowListed: false } });
  const visitor = await site.signedIn();
  site.luminate.set({ outage: 'hang' });
  clock.advance(30);
  expect((await visitor.send('/members')).json.user).toEqual(NAMELESS);
  await eventually(() => expect(site.callsTo('getUser')).toHaveLength(2));
  // Had the page waited, that lookup would have been reported as failed by now.
  expect(site.eventsOf('error')).toHaveLength(1);
});

test('during an outage, one visitor at a time has Luminate asked', async () => {
  const clock = stopClock();
  const people = peopleUpTo(10);
  const site = await startSite(options, { switches: { people, serverIsAllowListed: false } });
  const visitors = await Promise.all(people.map(({ consId }) => site.signedIn(consId)));
  for (let round = 1; round <= 3; round++) {
    clock.advance(30);
    for (const visitor of [...visitors, ...visitors]) await visitor.send('/members');
    await eventually(() => expect(site.eventsOf('error')).toHaveLength(10 + round));
  }
  await sleep(50);
  expect(site.callsTo('getUser')).toHaveLength(13);
});

test('4,500 people with ten groups each who take turns need one lookup each', async () => {
  const clock = stopClock();
  const group = Array.from({ length: 10 }, (_, index) => ({ id: String(1001 + index) }));
  const body = { getConsResponse: {}, getConsGroupsResponse: { group } };
  // Luminate's answers are canned, which keeps 18,000 calls quick.
  let calls = 0;
  const dispatcher = {
    dispatch() {},
    request: async () => (
      calls++,
      { statusCode: 200, headers: {}, body: Readable.from([JSON.stringify(body)]) }
    ),
  };
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin({ groupsMaxAgeSeconds: 60 }), showUser);
  const site = await startSite({ serverApi: true, dispatcher }, { routes });
  const visitors = peopleUpTo(4500).map(({ consId }) => [consId, site.visitor()]);
  for (const [consId, visitor] of visitors) await visitor.post('/auth/verify', site.proof(consId));
  clock.advance(60);
  calls = 0;
  for (const [, visitor] of [...visitors, ...visitors.slice(0, 100)]) await visitor.send('/');
  expect(calls).toBe(2 * 4500);
});
