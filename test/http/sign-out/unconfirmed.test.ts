import { createServer } from 'node:http';
import { Agent } from 'undici';
import { afterTest } from '../../support/cleanup';
import { stopClock } from '../../support/clock';
import { linkNamed, logoutsAt, SIGN_OUTS, WARNING } from '../../support/sign-outs';
import { listen } from '../../support/servers';
import { BRIDGE, MEMBER, PASSWORD, startSite, TRUSTEE, TRUSTEE_PASSWORD } from '../../support/site';
import { unescape } from '../../support/visitor';

describe.each([{}, { loginTestMethod: 'GET' }, BRIDGE])('with the options %j', (options) => {
  describe.each(Object.entries(SIGN_OUTS))('a sign-out by %s', (_name, signOut) => {
    test('that leaves somebody logged in says so, and Try again logs them out', async () => {
      const site = await startSite(options, { switches: { logout: 'error' } });
      const visitor = await site.signedIn();
      const page = await signOut(visitor);
      expect(page).toMatchObject({ status: 200, text: expect.stringContaining(WARNING) });
      expect(page.url).not.toMatch(/proof|cons_id/);
      expect([linkNamed(page, 'Continue'), await visitor.user()]).toEqual(['/bye', null]);

      const again = await visitor.open(linkNamed(page, 'Try again'));
      expect([again.text.includes(WARNING), logoutsAt(site)]).toEqual([true, 2]);
      site.luminate.set({ logout: 'works' });
      expect((await visitor.open(linkNamed(again, 'Try again'))).path).toBe('/bye');
      expect((await visitor.send(`${site.luminate.url}/UserLogin`)).text).not.toContain(MEMBER);
      // Back no longer shows the warning.
      expect((await visitor.open(page.url)).path).toBe('/bye');
    });

    test('whose confirmation fails says so too', async () => {
      const site = await startSite(options);
      const visitor = await site.signedIn();
      const send = visitor.send.bind(visitor);
      visitor.send = (...request) => {
        if (site.callsTo('logout').length > 0) site.luminate.set({ outage: 'internal-error' });
        return send(...request);
      };
      expect(await signOut(visitor)).toMatchObject({
        status: 200,
        text: expect.stringContaining(WARNING),
      });
    });
  });
});

test.each([
  [{}, 7],
  [{ loginTestMethod: 'GET' }, 7],
  [BRIDGE, 10],
])('with %j, a confirmed sign-out takes %i requests', async (options, count) => {
  const visitor = await (await startSite(options)).signedIn();
  visitor.history = [];
  expect([(await SIGN_OUTS.form(visitor)).path, visitor.history.length]).toEqual(['/bye', count]);
});

test("the page leaves the mark standing, and its old Try again ends nobody else's login", async () => {
  const clock = stopClock();
  const site = await startSite({}, { switches: { logout: 'keeps-remember-me' } });
  const visitor = site.visitor();
  await visitor.submit(await visitor.open('/members'), { ...PASSWORD, remember_me: 'true' });
  const page = await SIGN_OUTS.form(visitor);
  clock.advance(2);
  await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
  const logouts = site.callsTo('logout').length;
  for (const url of [page.url, linkNamed(page, 'Try again')]) {
    expect(await visitor.open(url)).toMatchObject({
      path: '/bye',
      json: { user: { consId: TRUSTEE } },
    });
  }
  expect(site.callsTo('logout')).toHaveLength(logouts);
});

test.each([
  ['error', WARNING],
  ['works', '"user":null'],
])('without JavaScript, a logout that is "%s" ends on %s', async (logout, words) => {
  const visitor = await (await startSite({}, { switches: { logout } })).signedIn();
  const logoutPage = await visitor.send(await SIGN_OUTS.form(visitor, { stopBefore: '/start' }));
  const relay = await visitor.send(await visitor.submit(logoutPage, {}, { stopBefore: '/start' }));
  const [, onward] = /content="0;url=([^"]+)"/.exec(relay.text);
  expect((await visitor.open(unescape(onward))).text).toContain(words);
});

test.each([
  ['fr_CA', 'peut-être encore ouvert'],
  ['es_US', 'siga abierta'],
])('the page and its Try again keep the language %s', async (locale, words) => {
  const site = await startSite({ locales: ['en_CA', locale] }, { switches: { logout: 'error' } });
  const visitor = await site.signedIn();
  const page = await visitor.open(`/auth/logout?locale=${locale}`, { method: 'POST' });
  const again = await visitor.open(linkNamed(page, '(Réessayer|Intentar)'));
  expect([page.text, again.text]).toEqual(Array(2).fill(expect.stringContaining(words)));
});

describe('while Luminate is down', () => {
  let clock;
  beforeEach(() => void (clock = stopClock()));

  /** A site whose server, but no browser, meets `network.answer` in Luminate's place once that is set. */
  async function startBehindNetwork() {
    const network = { answer: undefined, port: 0 };
    network.port = await listen(createServer((req, res) => network.answer(req, res)));
    const agent = new Agent();
    afterTest(() => agent.destroy());
    const request = (call) =>
      agent.request(
        network.answer ? { ...call, origin: `http://127.0.0.1:${network.port}` } : call,
      );
    return { network, site: await startSite({ dispatcher: { request, dispatch() {} } }) };
  }
  const FAULTS = {
    'drops connections': (network) => (network.answer = (req) => req.socket.destroy()),
    'answers 503': (network) => (network.answer = (_req, res) => res.writeHead(503).end()),
    'answers 403': (network) => (network.answer = (_req, res) => res.writeHead(403).end()),
    'refuses connections': (network) => Object.assign(network, { answer: true, port: 9 }),
    hangs: (network) => (network.answer = () => undefined),
  };

  describe.each([{}, { loginTestMethod: 'GET' }, BRIDGE])('with the options %j', (options) => {
    test.each(Object.keys(SIGN_OUTS))(
      'a sign-out by %s says so, and Try again works',
      async (way) => {
        const site = await startSite(options);
        const visitor = await site.signedIn();
        site.luminate.set({ outage: 'maintenance-page' });
        const page = await SIGN_OUTS[way](visitor);
        expect([page.text, await visitor.user()]).toEqual([expect.stringContaining(WARNING), null]);
        expect(site.eventsOf('error')).toMatchObject([
          { code: 'luminate_unavailable', message: expect.stringContaining('has signed out here') },
        ]);
        site.luminate.set({ outage: 'none' });
        clock.advance(1);
        expect((await visitor.open(linkNamed(page, 'Try again'))).path).toBe('/bye');
        expect((await visitor.send(`${site.luminate.url}/UserLogin`)).text).not.toContain(MEMBER);
      },
    );
  });

  test('a missing bridge page counts too', async () => {
    const first = await startSite(BRIDGE);
    const site = await startSite({ bridgePage: 'gone' }, { luminate: first.luminate });
    expect((await SIGN_OUTS.form(site.visitor(MEMBER))).text).toContain(WARNING);
    expect(site.eventsOf('error')[0].message).toContain('gone is missing');
  });

  test.each([
    ['drops connections', true],
    ['answers 503', true],
    ['answers 403', false],
    ['refuses connections', false],
  ])(
    'if it has answered before and now %s, we say so (at Try again too: %s)',
    async (fault, stays) => {
      const { site, network } = await startBehindNetwork();
      await SIGN_OUTS.form(site.visitor());
      FAULTS[fault](network);
      clock.advance(1);
      const visitor = await site.signedIn();
      const page = await SIGN_OUTS.form(visitor);
      const again = await visitor.open(linkNamed(page, 'Try again'));
      expect([again.text.includes(WARNING), logoutsAt(site)]).toEqual([stays, stays ? 1 : 2]);
      // The fault may be this server's alone, so a third try always goes.
      const last = stays ? await visitor.open(linkNamed(again, 'Try again')) : again;
      expect([last.path, logoutsAt(site)]).toEqual(['/bye', 2]);
    },
  );

  test('any number of sign-outs in a second make the server ask once', async () => {
    const site = await startSite({}, { switches: { outage: 'maintenance-page' } });
    for (let count = 0; count < 5; count++) await SIGN_OUTS.form(site.visitor());
    expect(site.luminate.requests).toHaveLength(1);
  });

  test.each([
    ['refuses connections', false],
    ['answers 403', false],
    ['hangs', false],
    ['answers 503', true],
    ['drops connections', true],
  ])(
    "a server's network that always %s bars no logout (a second try: %s)",
    async (fault, isTwice) => {
      const { site, network } = await startBehindNetwork();
      FAULTS[fault](network);
      const visitor = await site.signedIn();
      const first = await SIGN_OUTS.form(visitor);
      const last = isTwice ? await visitor.open(linkNamed(first, 'Try again')) : first;
      expect([last.path, logoutsAt(site)]).toEqual(['/bye', 1]);
    },
  );

  test("the sign-out's cookies do not wait for it", async () => {
    const site = await startSite();
    const visitor = await site.signedIn();
    site.luminate.requests.length = 0;
    const { cookies } = await visitor.send('/auth/logout', { method: 'POST' });
    expect([cookies.join(), site.luminate.requests]).toEqual([
      expect.stringContaining('_logout='),
      [],
    ]);
  });
});

test.each(Object.keys(SIGN_OUTS))(
  'a sign-out by %s works where every GET is refused',
  async (way) => {
    const site = await startSite({}, { switches: { refusedVerb: 'every-GET' } });
    const visitor = await site.signedIn();
    expect((await SIGN_OUTS[way](visitor)).path).toBe('/bye');
    const byGet = `${site.luminate.url}/CRConsAPI?method=logout&v=1.0`;
    expect((await visitor.send(byGet)).status).toBe(405);
  },
);
