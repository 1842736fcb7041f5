import { luminateSso } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { MEMBER, showUser, startSite, TRUSTEE } from '../../support/site';

const serverApi = true;
const spreadIds = (count) =>
  Array.from({ length: count }, (_, index) => String(2000 + index * 1931));

test('name, email and groups are fetched once, by cons_id, with the login in the POST body', async () => {
  const site = await startSite({ serverApi });
  const visitor = await site.signedIn(TRUSTEE);
  expect((await visitor.send('/board')).json.user).toEqual({
    consId: TRUSTEE,
    firstName: 'Demo',
    lastName: 'Trustee',
    email: 'trustee@example.org',
    groups: ['1001', '1013'],
  });
  const calls = site.luminate.requests.filter(({ url }) => url.includes('SRConsAPI'));
  expect(calls).toMatchObject(
    Array(2).fill({
      verb: 'POST',
      url: '/demo/site/SRConsAPI',
      parameters: { cons_id: TRUSTEE, login_password: site.luminate.serverApi.loginPassword },
    }),
  );
});

test.each([
  [['77'], 200],
  [['1013', '5'], 200],
  [['101', '10130', '7'], 403],
  [[], 403],
])('a member of %j gets %i, with no loop', async (groups, status) => {
  const site = await startSite(
    { serverApi },
    { switches: { people: [{ consId: MEMBER, groups }] } },
  );
  const visitor = site.visitor(MEMBER);
  expect(await visitor.open('/board')).toMatchObject({
    status,
    path: '/board',
    code: status === 403 ? 'group_required' : undefined,
  });
  expect((await visitor.send('/board', { headers: { accept: 'application/json' } })).status).toBe(
    status,
  );
  expect((await visitor.user()).groups).toEqual(groups.toSorted((a, b) => a - b));
  expect(site.callsTo('getUserGroups')).toHaveLength(1);
});

describe.each([{}, { answerFormat: 'xml' }, { answerFormat: 'json-with-stray-characters' }])(
  'answers with %j',
  (format) => {
    test.each(['utf-8', 'utf-8-bom', 'iso-8859-1'])('in %s keep a name exact', async (encoding) => {
      const person = {
        consId: MEMBER,
        firstName: 'Zoë 李 <b>&',
        lastName: '007 &amp; "O\'Brien" 😀',
        groups: ['5'],
      };
      const site = await startSite(
        { serverApi },
        { switches: { ...format, encoding, people: [person] } },
      );
      expect(await (await site.signedIn()).user()).toEqual(person);
    });
  },
);

test('if the lookup fails, a group guard stays shut, an ordinary one works, and both recover', async () => {
  const clock = stopClock();
  const site = await startSite(
    { serverApi, onLogin: () => ({ accountId: 'a' }) },
    { switches: { serverIsAllowListed: false } },
  );
  const visitor = await site.signedIn(TRUSTEE);
  expect(await visitor.user()).toEqual({ consId: TRUSTEE, accountId: 'a' });
  expect(site.events[0]).toMatchObject({
    code: 'profile_unavailable',
    message: expect.stringContaining('allow-list'),
  });

  for (const page of await Promise.all([visitor.send('/board'), visitor.send('/board')])) {
    expect(page).toMatchObject({ status: 503, code: 'profile_unavailable' });
  }
  site.luminate.set({ serverIsAllowListed: true });
  expect((await visitor.send('/board')).status).toBe(503);
  expect(site.callsTo('getUserGroups')).toHaveLength(2);

  clock.advance(5);
  expect((await visitor.send('/board')).json.user).toMatchObject({
    firstName: 'Demo',
    accountId: 'a',
    groups: ['1001', '1013'],
  });
  clock.advance(60);
  await visitor.send('/board');
  expect(site.callsTo('getUserGroups')).toHaveLength(3);
});

test('a late lookup still refuses a non-member', async () => {
  const site = await startSite({ serverApi }, { switches: { serverIsAllowListed: false } });
  const visitor = await site.signedIn(MEMBER);
  site.luminate.set({ serverIsAllowListed: true });
  expect((await visitor.send('/board')).code).toBe('group_required');
});

describe('a large profile', () => {
  async function signInWith(person) {
    const options = {
      serverApi,
      revalidate: { everySeconds: 60 },
      baseUrl: 'https://example.org',
      onLogin: () => ({ accountId: 'a' }),
    };
    const site = await startSite(options, {
      switches: { people: [{ consId: MEMBER, ...person }] },
    });
    const visitor = site.visitor(MEMBER);
    const board = await visitor.open('/board');
    for (const cookie of visitor.history.flatMap(({ cookies }) => cookies)) {
      expect(cookie.length).toBeLessThan(4096);
    }
    expect(board.json.user).toMatchObject(person);
    return {
      user: await visitor.user(),
      warnings: site.eventsOf('warning').map(({ code }) => code),
    };
  }

  test('500 groups fit in the cookie', async () => {
    const groups = ['1013', ...spreadIds(499)];
    expect(await signInWith({ groups })).toMatchObject({ user: { groups }, warnings: [] });
  });

  test('2,000 groups do not, and the group guard works all the same', async () => {
    expect(await signInWith({ firstName: 'Kept', groups: ['1013', ...spreadIds(1999)] })).toEqual({
      user: { consId: MEMBER, firstName: 'Kept', accountId: 'a' },
      warnings: ['profile_too_large'],
    });
  });

  test('nor does an endless name', async () => {
    const { user } = await signInWith({ firstName: '李'.repeat(2000), groups: ['1013'] });
    expect(user).toEqual({ consId: MEMBER, accountId: 'a' });
  });
});

describe('groupsMaxAgeSeconds', () => {
  const rule = { groups: ['1013'], groupsMaxAgeSeconds: 300 };
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin()).get('/board', sso.requireLogin(rule)).use(showUser);
  let clock, site;
  beforeEach(async () => {
    clock = stopClock();
    site = await startSite({ serverApi }, { routes });
  });

  test('bounds how long a removal and an addition go unnoticed, with one lookup for a burst', async () => {
    const [trustee, member] = [await site.signedIn(TRUSTEE), await site.signedIn(MEMBER)];
    const [memberRecord, trusteeRecord] = site.luminate.people;
    const statuses = async () => {
      const burst = [trustee, trustee, member, member].map((visitor) => visitor.send('/board'));
      return (await Promise.all(burst)).map(({ status }) => status);
    };
    for (const [before, after] of [
      [
        [200, 200, 403, 403],
        [403, 403, 200, 200],
      ],
      [
        [403, 403, 200, 200],
        [200, 200, 403, 403],
      ],
    ]) {
      [memberRecord.groups, trusteeRecord.groups] = [trusteeRecord.groups, memberRecord.groups];
      site.luminate.requests.length = 0;
      clock.advance(299);
      expect(await statuses()).toEqual(before);
      clock.advance(1);
      expect(await statuses()).toEqual(after);
      expect(site.callsTo('getUserGroups')).toHaveLength(2);
    }
  });

  test('the guard stays shut while it cannot look, and then hands on the fresh groups', async () => {
    const visitor = await site.signedIn(TRUSTEE);
    site.luminate.set({ outage: 'maintenance-page' });
    clock.advance(300);
    expect((await visitor.send('/board')).code).toBe('profile_unavailable');
    expect((await visitor.send('/members')).status).toBe(200);

    site.luminate.set({ outage: 'none' });
    site.luminate.people[1].groups = ['5', '1013'];
    clock.advance(5);
    expect((await visitor.send('/board')).json.user.groups).toEqual(['5', '1013']);
  });
});

test('a group guard goes by what an earlier guard of the same request has looked up', async () => {
  const clock = stopClock();
  const routes = (app, sso) =>
    app
      .use(sso, sso.requireLogin({ groupsMaxAgeSeconds: 60 }))
      .get('/board', sso.requireLogin({ groups: ['1013'] }))
      .get('/rota', sso.requireLogin({ groups: ['1013'], groupsMaxAgeSeconds: 3600 }))
      .use(showUser);
  const site = await startSite({ serverApi }, { routes });
  const [leaver, joiner] = [await site.signedIn(TRUSTEE), await site.signedIn(MEMBER)];
  const [memberRecord, trusteeRecord] = site.luminate.people;
  [memberRecord.groups, trusteeRecord.groups] = [trusteeRecord.groups, memberRecord.groups];
  clock.advance(60);
  for (const path of ['/board', '/rota']) {
    expect([(await leaver.send(path)).status, (await joiner.send(path)).status]).toEqual([
      403, 200,
    ]);
  }
});

test('serverApi: true reads the login from the environment', async () => {
  const routes = (app, _sso, settings) => {
    jest.replaceProperty(process, 'env', {
      LUMINATE_SERVER_LOGIN_NAME: settings.serverApi.loginName,
      LUMINATE_SERVER_PASSWORD: `${settings.serverApi.loginPassword}\r`,
    });
    const sso = luminateSso({ ...settings, serverApi: true });
    app.use(sso, sso.requireLogin(), showUser);
  };
  const visitor = await (await startSite({ serverApi }, { routes })).signedIn();
  expect((await visitor.user()).firstName).toBe('Demo');
});
