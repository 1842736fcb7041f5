import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import {
  BRIDGE,
  callbackFor,
  MEMBER,
  PASSWORD,
  rewritten,
  SESSION,
  showUser,
  startSite,
  TRUSTEE,
} from '../../support/site';
import { remoteStore } from '../../support/stores';
import { NAVIGATION } from '../../support/visitor';

const WRONG = { ...PASSWORD, password: 'wrong' };
const referenceOn = ({ text }) => /Reference: <strong>(\w+)</.exec(text)?.[1];

async function start(options = {}, more = {}) {
  const log = [];
  const site = await startSite({ onAttempt: (attempt) => log.push(attempt), ...options }, more);
  const summary = () =>
    log.map(({ outcome, code, consId }) => [outcome, code, consId].filter(Boolean).join(' '));
  return { ...site, log, summary };
}

describe.each([{}, { loginTestMethod: 'GET' }, BRIDGE])('with the options %j', (options) => {
  test('a wrong password, a locked account and a sign-in each give one entry, under one reference', async () => {
    const site = await start(options);
    const visitor = site.visitor();
    const first = await visitor.open('/members');
    const second = await visitor.submit(first, WRONG);
    await visitor.open(second.url);
    site.luminate.set({ refusedLoginCode: 215 });
    await visitor.submit(await visitor.submit(second, WRONG), PASSWORD);
    await visitor.open('/members');
    await visitor.open('/auth/logout', { method: 'POST' });

    const reference = referenceOn(second);
    expect([referenceOn(first), reference]).toEqual([
      undefined,
      expect.stringMatching(/^[2-9C-X]{6}$/),
    ]);
    const common = { reference, ip: '127.0.0.1', userAgent: NAVIGATION['user-agent'] };
    expect(site.log).toStrictEqual([
      { ...common, outcome: 'wrong_password', code: '202', message: expect.any(String) },
      { ...common, outcome: 'account_refused', code: '215', message: expect.any(String) },
      { ...common, outcome: 'signed_in', consId: MEMBER },
    ]);
  });

  test.each([
    [{ onLogin: () => false }, '/members', [`turned_away login_refused ${MEMBER}`]],
    [{ onLogin: () => JSON.parse('') }, '/members', [`failed login_hook_failed ${MEMBER}`]],
    [
      { serverApi: true },
      '/board',
      [`signed_in ${MEMBER}`, `turned_away group_required ${MEMBER}`],
    ],
    [{ apiSecret: 'another-secret-of-a-safe-length' }, '/members', ['failed signature_invalid']],
    [{ apiKey: 'wrong' }, '/members', ['failed api_key_refused']],
  ])('with %j, %s gives %j, and shows the reference', async (more, path, entries) => {
    const site = await start({ ...options, ...more });
    const page = await site.visitor(MEMBER).open(path);
    expect([site.summary(), referenceOn(page)]).toEqual([entries, site.log.at(-1).reference]);
  });

  test('restarts give one entry between them, and a check that finds nobody gives none', async () => {
    const site = await start(options);
    await site.visitor().open('/news');
    await site.visitor().open('/members');
    site.luminate.set({ clockOffsetSeconds: -14 });
    const { text } = await site.visitor(MEMBER).open('/members');
    expect([site.summary(), site.eventsOf('restart').length]).toEqual([
      ['failed outside_replay_window'],
      2,
    ]);
    expect(text).toContain('the sign-in service may be slow');
  });

  test('the hosted page gives an entry for the sign-in, and we never see its wrong password', async () => {
    const site = await start({ ...options, loginPage: 'hosted' });
    const visitor = site.visitor();
    await visitor.submit(await visitor.submit(await visitor.open('/members'), WRONG), PASSWORD);
    expect(site.summary()).toEqual([`signed_in ${MEMBER}`]);
  });
});

test('detectLogin logs a sign-in and a failure; a re-check that holds and a sign-out log nothing', async () => {
  const clock = stopClock();
  const switches = { loginTestUrlCarries: 'nothing' };
  const site = await start({ revalidate: { everySeconds: 60 } }, { switches });
  const visitor = site.visitor(MEMBER);
  await visitor.open('/news');
  clock.advance(400);
  await visitor.open('/members');
  site.luminate.set({ outage: 'internal-error' });
  await visitor.open('/auth/logout', { method: 'POST' });
  await site.visitor().open('/news');
  expect(site.summary()).toEqual([`signed_in ${MEMBER}`, 'failed luminate_error']);
});

test('a re-check that fails logs nothing, but one that meets a refused person does', async () => {
  const clock = stopClock();
  const switches = { loginTestUrlCarries: 'nothing' };
  const onLogin = ({ consId }) => consId === MEMBER;
  const site = await start({ revalidate: { everySeconds: 60 }, onLogin }, { switches });
  const visitor = await site.signedIn();
  clock.advance(400);
  site.luminate.set({ outage: 'internal-error' });
  expect((await visitor.open('/members')).status).toBe(200);
  expect(site.summary()).toEqual([`signed_in ${MEMBER}`]);

  clock.advance(400);
  site.luminate.set({ outage: 'none' });
  visitor.jar(site.luminate.url).set(...site.luminate.logIn(TRUSTEE).split('='));
  await visitor.open('/members');
  expect(site.summary()[1]).toBe(`turned_away login_refused ${TRUSTEE}`);
});

test("a link to somebody's wrong password counts as none in another browser", async () => {
  const site = await start();
  const [typist, other] = [site.visitor(), await site.signedIn(TRUSTEE)];
  await typist.submit(await typist.open('/members'), WRONG);
  const { url } = typist.history.findLast(({ path }) => path.startsWith('/auth/callback'));
  await other.open(url);
  expect(site.summary().slice(1)).toEqual(['wrong_password 202', 'failed browser_mismatch']);
});

test('an allow that throws gives an entry, and its error still reaches the app', async () => {
  const routes = (app, sso) =>
    app
      .use(
        sso,
        sso.requireLogin({ allow: (_user, { path }) => path !== '/staff' || JSON.parse('') }),
        showUser,
      )
      .use((error, _req, res, next) => (error.name ? res.send(error.name) : next(error)));
  const site = await start({}, { routes });
  expect((await (await site.signedIn()).send('/staff')).text).toBe('SyntaxError');
  expect(site.summary().slice(1)).toEqual([`failed login_hook_failed ${MEMBER}`]);
});

test('Back to a used callback gives no entry, and an id that is only claimed is never logged', async () => {
  const site = await start();
  const visitor = site.visitor(MEMBER);
  const callback = await callbackFor(visitor);
  await visitor.open(await rewritten(site, callback, { cons_id: TRUSTEE }));
  await visitor.open(callback);
  await visitor.open(callback);
  expect(site.summary()).toEqual(['failed proof_invalid', `signed_in ${MEMBER}`]);
});

test('each answer of /auth/verify is an entry, under one reference', async () => {
  stopClock();
  const site = await start({ onLogin: ({ consId }) => consId === MEMBER });
  const visitor = site.visitor();
  for (const body of [{}, site.proof(TRUSTEE), site.proof(MEMBER), site.proof(MEMBER)]) {
    await visitor.post('/auth/verify', body);
  }
  expect((await visitor.post('/auth/verify', {}, { origin: 'https://other.example' })).status).toBe(
    403,
  );
  expect(site.summary()).toEqual([
    'failed body_invalid',
    `turned_away login_refused ${TRUSTEE}`,
    `signed_in ${MEMBER}`,
    'failed proof_spent',
  ]);
  expect(new Set(site.log.map(({ reference }) => reference)).size).toBe(1);
});

test.each(['/auth/login', '/auth/login?for=form'])(
  'a store that is down at %s gives one entry',
  async (path) => {
    const store = remoteStore();
    const site = await start({ store });
    const visitor = await site.signedIn();
    store.mode = 'refusing';
    expect(referenceOn(await visitor.open(path))).toBe(site.log[0].reference);
    expect(site.summary().slice(1)).toEqual(['failed store_unavailable']);
  },
);

test('allow is logged for an API call too, and an admitted request is not touched', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin({ allow: (_user, { path }) => path !== '/staff' }), (req, res) =>
      res.json(req.luminate),
    );
  const site = await start({}, { routes });
  const visitor = await site.signedIn();
  expect((await visitor.send('/members')).json).not.toHaveProperty('reference');
  await visitor.send('/staff', { headers: { accept: 'application/json' } });
  expect(site.summary()).toEqual([`signed_in ${MEMBER}`, `turned_away access_denied ${MEMBER}`]);
});

test('a reference lasts until the browser closes, and is new each time without cookies', async () => {
  const site = await start();
  const [visitor, blocker] = [site.visitor(), site.visitor()];
  blocker.keepsCookie = () => false;
  const refused = async () =>
    referenceOn(await visitor.submit(await visitor.open('/members'), WRONG));
  const references = [await refused()];
  visitor.restart();
  references.push(await refused());
  for (let tries = 0; tries < 2; tries++) {
    references.push(referenceOn(await blocker.open('/members')));
  }
  expect(site.log.map(({ reference }) => reference)).toEqual(references);
  expect(new Set(references).size).toBe(4);
});

test("onError and the app's own login page find the reference", async () => {
  const routes = (app, sso) =>
    app
      .use(sso)
      .get('/sign-in', (req, res) => res.json(req.luminate))
      .use(sso.requireLogin(), showUser);
  const onError = (_error, req, res) => res.json(req.luminate);
  const site = await start({ loginPage: '/sign-in', onError }, { routes });
  const visitor = site.visitor();
  const { loginForm } = (await visitor.open('/members')).json;
  const pages = [
    await visitor.submit({ form: loginForm }, WRONG),
    await visitor.open('/auth/callback'),
  ];
  expect(pages.map(({ json }) => json.reference)).toEqual(
    site.log.map(({ reference }) => reference),
  );
  expect(site.log).toHaveLength(2);
});

test("an entry holds no secret, and a visitor's text in it is short and plain", async () => {
  const routes = (app, sso) => app.set('trust proxy', true).use(sso, sso.requireLogin(), showUser);
  const site = await start({ revalidate: { everySeconds: 60 } }, { routes });
  const visitor = site.visitor();
  await visitor.submit(await visitor.submit(await visitor.open('/members'), WRONG), PASSWORD);
  const long = `a\tb\u009b${'c'.repeat(3000)}`;
  await visitor.send('/auth/callback', {
    headers: { 'user-agent': long, 'x-forwarded-for': long },
  });
  expect(site.log.at(-1)).toMatchObject({
    ip: expect.stringMatching(/^a\?b\?c{60}$/),
    userAgent: expect.stringMatching(/^a\?b\?c{252}$/),
  });
  const { apiSecret, sessionSecret } = site.luminate.options;
  const secrets = [
    apiSecret,
    sessionSecret,
    PASSWORD.password,
    visitor.jar().get(SESSION),
    visitor.jar().get(`${SESSION}_browser`).slice(0, 6),
  ];
  const text = JSON.stringify(site.log.slice(0, 2));
  expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);
  expect(text).not.toMatch(/[\da-f]{32}|jsessionid/i);
});

test.each([
  ['throws', () => JSON.parse('')],
  ['rejects', async () => JSON.parse('')],
])('a hook that %s stops no sign-in', async (_name, onAttempt) => {
  const site = await startSite({ onAttempt });
  await site.signedIn();
  await eventually(() => expect(site.eventsOf('warning')).toMatchObject([{ code: 'hook_threw' }]));
});

test('nobody waits for the hook, and it changes no event', async () => {
  const eventsWith = async (options) => {
    const site = await startSite({ serverApi: true, ...options });
    const visitor = site.visitor();
    const page = await visitor.submit(
      await visitor.submit(await visitor.open('/board'), WRONG),
      PASSWORD,
    );
    return [site.events, visitor.history.map(({ status }) => status), Boolean(referenceOn(page))];
  };
  const [events, statuses, hasReference] = await eventsWith({});
  expect(await eventsWith({ onAttempt: () => new Promise(() => {}) })).toEqual([
    events,
    statuses,
    true,
  ]);
  expect(hasReference).toBe(false);
});

test.each([
  ['after a restart', (visitor) => visitor.restart()],
  [
    'with cookies blocked',
    (visitor) => (visitor.jar().clear(), (visitor.keepsCookie = () => false)),
  ],
])("%s, a wrong password's reference is in the log", async (_name, change) => {
  const site = await start();
  const visitor = site.visitor();
  const page = await visitor.open('/members');
  change(visitor);
  const refused = await visitor.submit(page, WRONG);
  expect(site.log).toMatchObject([{ reference: referenceOn(refused) }]);
});

test("the script's looks after an unconfirmed sign-out leave no entry", async () => {
  const site = await start();
  const visitor = site.visitor(MEMBER);
  await visitor.post('/auth/logout', {});
  const { code } = await visitor.post('/auth/verify', site.proof(MEMBER));
  expect([code, site.log]).toEqual(['logged_out', []]);
});
