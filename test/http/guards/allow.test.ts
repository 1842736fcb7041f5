import { stopClock } from '../../support/clock';
import { MEMBER, showUser, startSite, TRUSTEE } from '../../support/site';

function startWith(rule, options = {}, before = []) {
  const routes = (app, sso) =>
    app
      .use(sso, ...before.map((make) => make(sso)))
      .use('/members', sso.requireLogin())
      .get('/staff', sso.requireLogin(rule), showUser)
      .use(showUser)
      .use((error, _req, res, next) => (error ? res.status(500).send(error.message) : next()));
  return startSite(options, { routes });
}

test.each([
  [true, 200],
  ...[false, undefined, null, 1, 'true', {}].map((decision) => [decision, 403]),
])('an allow that gives %j means %i, at once or later', async (decision, status) => {
  for (const allow of [() => decision, async () => decision]) {
    const visitor = await (await startWith({ allow })).signedIn();
    const code = status === 403 ? 'access_denied' : undefined;
    expect(await visitor.send('/staff')).toMatchObject({ status, code });
    expect(await visitor.send('/staff', { headers: { accept: 'application/json' } })).toMatchObject(
      { status, code },
    );
  }
});

test.each([new Error('mine'), undefined, null, false, 'route', 'router'])(
  'an allow that throws or rejects with %p reaches the error handler',
  async (value) => {
    const throws = () => {
      throw value;
    };
    for (const allow of [throws, () => Promise.reject(value)]) {
      const visitor = await (await startWith({ allow })).signedIn();
      expect(await visitor.send('/staff')).toMatchObject({
        status: 500,
        text: value?.message ?? 'allow threw something other than an Error.',
      });
    }
  },
);

test('it runs after the other checks, and sees the true user and the request', async () => {
  const allow = jest.fn((user, req) => req.query.id === user.consId);
  const meddle = () => (req, _res, next) => ((req.luminate.user = { consId: '7' }), next());
  const site = await startWith({ allow, groups: ['1013'] }, { serverApi: true }, [meddle]);
  expect((await site.visitor().send('/staff')).status).toBe(302);
  expect((await site.visitor(MEMBER).open('/staff')).code).toBe('group_required');
  expect(allow).not.toHaveBeenCalled();

  const trustee = site.visitor(TRUSTEE);
  expect((await trustee.open(`/staff?id=${TRUSTEE}`)).status).toBe(200);
  expect((await trustee.open('/staff?id=7')).text).toContain('Sign out to use another account');
  expect(site.events.at(-1)).toMatchObject({ type: 'error', code: 'access_denied' });
});

test('groupsMaxAgeSeconds alone keeps groups fresh, for allow too, and an outage shuts nobody out', async () => {
  const clock = stopClock();
  const fresh = (sso) => sso.requireLogin({ groupsMaxAgeSeconds: 60 });
  const allow = ({ groups }) => groups.includes('1013');
  const site = await startWith({ allow }, { serverApi: true }, [fresh]);
  const visitor = await site.signedIn();
  site.luminate.people[0].groups = ['1013'];
  clock.advance(59);
  expect((await visitor.send('/staff')).status).toBe(403);
  clock.advance(1);
  expect((await visitor.send('/staff')).json.user.groups).toEqual(['1013']);

  site.luminate.set({ outage: 'maintenance-page' });
  clock.advance(60);
  expect((await visitor.send('/members')).json.user.groups).toEqual(['1013']);
});

test('the recipe keeps a person out for good', async () => {
  const clock = stopClock();
  const barred = new Set();
  const site = await startSite({ onLogin: ({ consId }) => !barred.has(consId) });
  const visitor = await site.signedIn();
  barred.add(MEMBER);
  await site.sso.revokeSessions(MEMBER);
  clock.advance(1);
  expect((await visitor.open('/members')).code).toBe('login_refused');
  clock.advance(1);
  expect((await visitor.open('/news')).json.user).toBeNull();
});
