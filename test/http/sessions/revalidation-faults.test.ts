import { stopClock } from '../../support/clock';
import { MEMBER, startSite, TRUSTEE } from '../../support/site';

const revalidate = { everySeconds: 60, onOutage: 'deny' };
let clock;
beforeEach(() => (clock = stopClock()));

describe("Luminate refuses one session's re-check", () => {
  async function setUp(onOutage) {
    const site = await startSite({ revalidate: { ...revalidate, onOutage } });
    const [faulty, other] = [await site.signedIn(), await site.signedIn(TRUSTEE)];
    site.luminate.set({ tokenRequiredFor: [MEMBER] });
    site.luminate.requests.length = 0;
    clock.advance(60);
    return { site, faulty, other };
  }

  test("under 'deny' that one signs in again, and the others are checked as ever", async () => {
    const { site, faulty, other } = await setUp('deny');
    expect([await faulty.user(), await faulty.user()]).toEqual([null, null]);
    expect((await other.send('/members')).status).toBe(200);
    expect(site.callsTo('loginTest')).toHaveLength(2);
    expect(site.eventsOf('error')).toMatchObject([{ message: expect.stringContaining('code 5') }]);
    expect((await faulty.open('/members')).json.user).toEqual({ consId: MEMBER });
  });

  test("under 'allow' it is re-checked by redirect, until the server gets an answer again", async () => {
    const { site, faulty, other } = await setUp('allow');
    site.luminate.logOut(TRUSTEE);
    expect((await faulty.send('/members')).status).toBe(200);
    expect(await other.user()).toBeNull();
    clock.advance(240);
    expect((await faulty.send('/members')).status).toBe(302);

    site.luminate.set({ tokenRequiredFor: [] });
    site.luminate.logOut(MEMBER);
    clock.advance(60);
    expect(await faulty.user()).toBeNull();
  });
});

describe('the call that confirms login_test_url fails at sign-in', () => {
  async function setUp(switches?) {
    const options = { revalidate, baseUrl: 'https://example.org' };
    const site = await startSite(options, { switches });
    const visitor = site.visitor(MEMBER);
    const callback = await visitor.open('/members', { stopBefore: '/callback' });
    site.luminate.set({ outage: 'maintenance-page' });
    await visitor.open(callback);
    site.luminate.set({ outage: 'none' });
    const moveOn = async () =>
      (visitor.port = (await startSite(options, { luminate: site.luminate })).port);
    return { site, visitor, moveOn };
  }

  test('any instance confirms it later, and the next one trusts it', async () => {
    const { site, visitor, moveOn } = await setUp();
    await moveOn();
    clock.advance(200);
    expect((await visitor.send('/members')).status).toBe(200);
    await moveOn();
    site.luminate.logOut(MEMBER);
    clock.advance(60);
    expect(await visitor.user()).toBeNull();
  });

  test('a second outage does not spoil it', async () => {
    const { site, visitor } = await setUp();
    site.luminate.set({ outage: 'internal-error' });
    clock.advance(60);
    expect((await visitor.send('/members')).status).toBe(503);
    site.luminate.set({ outage: 'none' });
    clock.advance(2);
    expect((await visitor.send('/members')).status).toBe(200);
    site.luminate.logOut(MEMBER);
    clock.advance(60);
    expect(await visitor.user()).toBeNull();
  });

  test.each([{ loginTestUrlCarries: 'nonce' }, { tokenRequiredFor: [MEMBER] }])(
    'on a site with %j it proves useless, and redirects take over',
    async (switches) => {
      const { visitor } = await setUp(switches);
      for (const status of [200, 200, 302]) {
        clock.advance(100);
        expect((await visitor.send('/members')).status).toBe(status);
      }
    },
  );
});

test.each(['signature', 'back-channel'])(
  'with the %s, a login_test_url that works once is re-checked by redirect',
  async (identityProof) => {
    const switches = { loginTestUrlCarries: 'nonce' };
    const site = await startSite({ revalidate, identityProof }, { switches });
    const visitor = await site.signedIn();
    clock.advance(300);
    expect((await visitor.open('/members')).json.user).toEqual({ consId: MEMBER });
    expect(site.events).toMatchObject([{ code: 'login_test_url_unusable' }, { type: 'login' }]);
    site.luminate.logOut(MEMBER);
    clock.advance(300);
    expect((await visitor.open('/members')).form.fields.method).toBe('login');
  },
);

test('a clock that is set back does not put off the next re-check', async () => {
  const site = await startSite({ revalidate });
  const visitor = await site.signedIn();
  clock.advance(-3600);
  await visitor.user();
  await visitor.user();
  expect(site.callsTo('loginTest')).toHaveLength(4);
  site.luminate.logOut(MEMBER);
  clock.advance(60);
  expect(await visitor.user()).toBeNull();
});

test("under 'deny', one quick failure costs only the member who met it", async () => {
  const people = Array.from({ length: 10 }, (_, index) => ({ consId: String(index + 1) }));
  const site = await startSite({ revalidate }, { switches: { people } });
  const visitors = await Promise.all(people.map(({ consId }) => site.signedIn(consId)));
  clock.advance(60);
  site.luminate.set({ outage: 'maintenance-page' });
  expect((await visitors[0].send('/members')).status).toBe(503);
  site.luminate.set({ outage: 'none' });
  for (const visitor of visitors.reverse()) {
    expect((await visitor.send('/members')).status).toBe(200);
  }
});
