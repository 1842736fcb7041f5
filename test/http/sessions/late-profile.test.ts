import { Agent } from 'undici';
import { afterTest } from '../../support/cleanup';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { MEMBER, startSite } from '../../support/site';

const options = { serverApi: true, onLogin: () => ({ accountId: 'a' }) };
const NAMELESS = { consId: MEMBER, accountId: 'a' };
const WHOLE = {
  ...NAMELESS,
  firstName: 'Demo',
  lastName: 'Member',
  email: 'member@example.org',
  groups: ['1001'],
};
const peopleUpTo = (count) =>
  Array.from({ length: count }, (_, index) => ({ consId: String(index + 1) }));

test.each(['/members', '/news', '/about'])(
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
  // Over one connection, Luminate gets the calls in the order in which they were made.
  const dispatcher = new Agent({ connections: 1 });
  afterTest(() => dispatcher.destroy());
  const site = await startSite(
    { ...options, dispatcher },
    { switches: { people, serverIsAllowListed: false } },
  );
  const visitors = await Promise.all(people.map(({ consId }) => site.signedIn(consId)));
  for (let round = 1; round <= 3; round++) {
    clock.advance(30);
    for (const visitor of [...visitors, ...visitors]) await visitor.send('/members');
    await eventually(() => expect(site.eventsOf('error')).toHaveLength(10 + round));
  }
  await expect(site.sso.fetchRecord('99')).rejects.toThrow();
  expect(site.callsTo('getUser').findIndex(({ parameters }) => parameters.cons_id === '99')).toBe(
    13,
  );
});
