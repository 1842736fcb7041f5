// A rule goes by groups that are at most five minutes old, and never by older ones than it has refused on.
import { stopClock } from '../../support/clock';
import { MEMBER, showUser, startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';

const isTrustee = (user) => user.groups?.includes('1013');
const isNotBarred = (user) => !user.groups?.includes('666');

const routes = (app, sso) =>
  app
    .use(sso)
    .use('/members', sso.requireLogin())
    .use(['/groups', '/both'], sso.requireLogin({ groups: ['1013'] }))
    .use(['/allow', '/both'], sso.requireLogin({ allow: isTrustee }))
    .use('/strict', sso.requireLogin({ allow: isTrustee, groupsMaxAgeSeconds: 60 }))
    .use('/not-barred', sso.requireLogin({ allow: isNotBarred }))
    .use('/strictly-not-barred', sso.requireLogin({ allow: isNotBarred, groupsMaxAgeSeconds: 60 }))
    .use(showUser);

let clock, store, site, visitor, person;
const startInstance = (more) =>
  startSite({ serverApi: true, baseUrl: 'https://example.org', store }, { routes, ...more });
const statusOf = async (path, who = visitor) => (await who.send(path)).status;
const breakLookups = () => site.luminate.set({ serverIsAllowListed: false });

beforeEach(async () => {
  clock = stopClock();
  store = remoteStore();
  site = await startInstance({ switches: { people: [{ consId: MEMBER, groups: ['1013'] }] } });
  [person] = site.luminate.people;
  visitor = await site.signedIn();
});

test.each(['/groups', '/allow'])(
  'by default, %s shuts within five minutes of a removal',
  async (path) => {
    person.groups = [];
    clock.advance(299);
    expect(await statusOf(path)).toBe(200);
    clock.advance(1);
    expect(await statusOf(path)).toBe(403);
  },
);

test('a session costs one lookup in five minutes, and none behind a guard with no rule', async () => {
  const lookups = () => site.callsTo('getUserGroups').length - 1;
  clock.advance(300);
  expect([await statusOf('/members'), lookups()]).toEqual([200, 0]);
  for (let minute = 0; minute < 10; minute++, clock.advance(60)) {
    const paths = ['/groups', '/allow', '/both', '/not-barred'].flatMap((path) => [path, path]);
    expect(new Set(await Promise.all(paths.map((path) => statusOf(path))))).toEqual(new Set([200]));
  }
  expect(lookups()).toBe(2);
});

describe('when the lookups of two sessions overlap', () => {
  let other;
  /** Has the next lookup run from `start` to `end`, in seconds from now. A start in the past gives the overlap. */
  function lookUpBetween(start, end, groups) {
    const answer = jest
      .fn(() => [])
      .mockImplementationOnce(() => (clock.advance(end - start), groups));
    Object.defineProperty(person, 'groups', { get: answer, configurable: true });
    clock.advance(start);
  }
  beforeEach(async () => {
    clock.advance(1);
    other = await site.signedIn();
    clock.advance(300);
  });

  test('one from before a removal is repeated if it ends after the refusal', async () => {
    lookUpBetween(1, 2, []);
    expect(await statusOf('/groups', other)).toBe(403);
    lookUpBetween(-2, 1, ['1013']);
    expect(await statusOf('/groups')).toBe(403);
  });

  test('one that fails after the refusal leaves allow shut', async () => {
    const refusal = `${Date.now() + 1} 666`;
    const { get } = store;
    let reads = 0;
    store.get = (key) => (key.startsWith('refused:') && reads++ > 0 ? refusal : get(key));
    breakLookups();
    expect(await statusOf('/allow')).toBe(503);
  });

  test('a guard stays shut if a refusal outdates its second lookup too', async () => {
    await store.set(`refused:${MEMBER}`, `${Date.now() + 1000} 666`, 60);
    expect(await statusOf('/groups')).toBe(503);
  });

  test.each([
    ['outlasts', [0, 3], [-2, -1]],
    ['lies within', [1, 2], [-2, 1]],
  ])(
    'one from before a removal that %s the other does not count after its refusal',
    async (_how, old, fresh) => {
      lookUpBetween(...old, ['1013']);
      expect(await statusOf('/groups')).toBe(200);
      lookUpBetween(...fresh, []);
      expect(await statusOf('/groups', other)).toBe(403);
      clock.advance(5);
      expect(await statusOf('/groups')).toBe(403);
    },
  );
});

test('a guard goes by newer groups that another guard has found', async () => {
  person.groups = [];
  clock.advance(60);
  expect([await statusOf('/strict'), await statusOf('/groups'), await statusOf('/allow')]).toEqual([
    403, 403, 403,
  ]);
});

test('while lookups fail, allow gets the newest groups, unless the app has set their age', async () => {
  breakLookups();
  clock.advance(300);
  expect([await statusOf('/allow'), await statusOf('/strict'), await statusOf('/groups')]).toEqual([
    200, 503, 503,
  ]);
});

describe('somebody whom allow has refused is not let back in by a failed lookup', () => {
  beforeEach(async () => {
    person.groups = ['666'];
    clock.advance(300);
    expect([await statusOf('/allow'), await statusOf('/not-barred')]).toEqual([403, 403]);
    breakLookups();
    clock.advance(300);
  });

  test('in this process', async () => {
    expect([await statusOf('/allow'), await statusOf('/strict')]).toEqual([403, 503]);
  });

  test('in another process, which stays shut if the store fails too', async () => {
    const copy = (await startInstance({ luminate: site.luminate })).copyOf(visitor);
    expect(await statusOf('/allow', copy)).toBe(503);
    store.mode = 'refusing';
    expect(await statusOf('/allow', copy)).toBe(503);
  });

  test('with a new session that has no groups', async () => {
    const again = await site.signedIn();
    expect(await again.user()).toEqual({ consId: MEMBER });
    expect([
      await statusOf('/not-barred', again),
      await statusOf('/strictly-not-barred', again),
    ]).toEqual([503, 503]);
  });

  test('but is by newer groups, which then outweigh the refusal', async () => {
    site.luminate.set({ serverIsAllowListed: true });
    person.groups = ['1013'];
    expect(await statusOf('/allow')).toBe(200);
    breakLookups();
    clock.advance(300);
    expect(await statusOf('/allow')).toBe(200);
  });
});

describe.each(['/groups', '/allow', '/strict'])('after a refusal at %s', (refuser) => {
  let other;
  beforeEach(async () => {
    person.groups = [];
    clock.advance(10);
    other = await site.signedIn();
    expect(await statusOf(refuser, other)).toBe(403);
  });

  test('a session whose groups are older but not yet stale looks them up, once', async () => {
    const before = site.callsTo('getUserGroups').length;
    for (const path of ['/groups', '/allow', '/strict']) {
      expect(await statusOf(path)).toBe(403);
      clock.advance(1);
    }
    expect(site.callsTo('getUserGroups')).toHaveLength(before + 1);
  });

  test('another process stays shut while that lookup fails, except where there is no rule', async () => {
    const copy = (await startInstance({ luminate: site.luminate })).copyOf(visitor);
    breakLookups();
    expect([await statusOf('/allow', copy), await statusOf('/members', copy)]).toEqual([503, 200]);
  });
});

test('a refusal on the very same groups costs another session nothing', async () => {
  person.groups = ['666', '1013'];
  clock.advance(10);
  const earlier = await site.signedIn();
  clock.advance(10);
  expect(await statusOf('/not-barred', await site.signedIn())).toBe(403);
  breakLookups();
  expect(await statusOf('/groups', earlier)).toBe(200);
});

test("a refusal's groups are never lent to a session that does not have them", async () => {
  person.groups = [];
  clock.advance(10);
  const outsider = await site.signedIn();
  person.groups = ['666', '1013'];
  clock.advance(300);
  expect(await statusOf('/not-barred')).toBe(403);
  breakLookups();
  expect(await statusOf('/allow', outsider)).toBe(503);
});

test('many refusals on the same groups write to the store once', async () => {
  person.groups = [];
  clock.advance(300);
  for (let count = 0; count < 5; count++) await statusOf('/allow');
  expect(store.calls.filter(([method]) => method === 'set')).toHaveLength(1);
});

test('an old refusal gives a later session no group back', async () => {
  person.groups = ['666', '1013'];
  clock.advance(300);
  expect(await statusOf('/not-barred')).toBe(403);
  person.groups = [];
  breakLookups();
  clock.advance(3600);
  expect(await statusOf('/allow', await site.signedIn())).toBe(503);
});

test("a lookup leaves the app's own changes to the user alone", async () => {
  const rename = (req, _res, next) => ((req.luminate.user.firstName = 'Friend'), next());
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), rename, sso.requireLogin({ allow: () => true }), showUser);
  const other = await startSite({ serverApi: true }, { routes });
  const member = await other.signedIn();
  other.luminate.people[0].groups = ['7'];
  clock.advance(300);
  expect((await member.send('/')).json.user).toMatchObject({ firstName: 'Friend', groups: ['7'] });
});
