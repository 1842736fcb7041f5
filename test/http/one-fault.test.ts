import { redisStore } from 'express-luminate-sso';
import * as undici7 from 'undici';
import * as undici6 from 'undici6';
import { stopClock } from '../support/clock';
import { dispatcherContract } from '../support/dispatcher-contract';
import { eventually } from '../support/servers';
import { MEMBER, startSite, TRUSTEE } from '../support/site';
import { remoteStore } from '../support/stores';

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

test('a kept-alive socket that Luminate has closed costs one retry', async () => {
  const dispatcher = new undici7.Agent({ connections: 1 });
  const site = await startSite({ revalidate, dispatcher });
  const member = await site.signedIn();
  site.luminate.set({ dropsReusedConnections: true });
  site.luminate.requests.length = 0;
  clock.advance(60);
  expect((await member.send('/members')).status).toBe(200);
  expect(site.callsTo('loginTest')).toHaveLength(2);
  await dispatcher.destroy();
});

test('the retry does not land on another closed socket', async () => {
  const site = await startSite({ revalidate, serverApi: true });
  const member = await site.signedIn();
  site.luminate.set({ dropsReusedConnections: true });
  for (let round = 0; round < 3; round++) {
    clock.advance(60);
    expect((await member.send('/members')).status).toBe(200);
  }
});

test('a Luminate that compresses is asked not to', async () => {
  const site = await startSite({ serverApi: true }, { switches: { compresses: true } });
  expect((await (await site.signedIn()).user()).firstName).toBe('Demo');
});

describe('undici 6', () => dispatcherContract(undici6));
describe('undici 7', () => dispatcherContract(undici7));

describe('the store', () => {
  let store, site, visitor;
  beforeEach(async () => {
    store = remoteStore();
    site = await startSite({ store });
    visitor = await site.signedIn();
    clock.advance(1);
  });

  test.each([
    ['hanging', '/open', 200],
    ['refusing', '/open', 200],
    ['hanging', '/members', 503],
  ])('while it is %s, 30 requests to %s make one probe', async (mode, path, status) => {
    store.mode = 'refusing';
    await visitor.send('/open');
    store.mode = mode;
    store.calls.length = 0;
    const pages = await Promise.all(Array.from({ length: 30 }, () => visitor.send(path)));
    expect(pages.map((page) => page.status)).toEqual(Array(30).fill(status));
    expect(store.calls).toHaveLength(1);

    store.mode = 'up';
    clock.advance(1);
    await eventually(async () => expect((await visitor.send('/open')).json.user).not.toBeNull());
  });

  test('a refused write leaves other visitors signed in on public pages', async () => {
    store.mode = 'refusing add';
    expect((await site.visitor().post('/auth/verify', site.proof(TRUSTEE))).status).toBe(503);
    expect((await visitor.send('/open')).json.user).toEqual({ consId: MEMBER });
  });
});

test('a Redis client that gives the number 1 for "1" is understood', async () => {
  const entries = new Map();
  const sendCommand = async ([name, key, value]) =>
    name === 'GET' ? (entries.get(key) ?? null) : (entries.set(key, Number(value)), 'OK');
  const options = { store: redisStore({ sendCommand }), baseUrl: 'https://example.org' };
  const site = await startSite(options);
  const visitor = await site.signedIn();
  const copy = (await startSite(options, { luminate: site.luminate })).copyOf(visitor);
  await visitor.post('/auth/logout', {});
  expect([await copy.user(), (await copy.send('/auth/login')).status]).toEqual([null, 302]);
});
