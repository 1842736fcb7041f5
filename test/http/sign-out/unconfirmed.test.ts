import { stopClock } from '../../support/clock';
import { BRIDGE, MEMBER, PASSWORD, startSite, TRUSTEE, TRUSTEE_PASSWORD } from '../../support/site';
import { unescape } from '../../support/visitor';

const WARNING = 'Your supporter account may still be open';
const linkNamed = ({ text }, name) =>
  unescape(new RegExp(`href="([^"]*)"[^>]*>\\s*${name}`).exec(text)[1]);

const logoutsAt = (site) =>
  site.callsTo('logout').filter(({ url }) => url.includes('CRConsAPI')).length;

const SIGN_OUTS = {
  form: (visitor, options?) =>
    visitor.open('/auth/logout?returnTo=/bye', { method: 'POST', ...options }),
  async script(visitor, options?) {
    const { json } = await visitor.post('/auth/logout', { returnTo: '/bye' });
    return visitor.open(json.luminateLogoutUrl, options);
  },
};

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
  [{}, 6],
  [{ loginTestMethod: 'GET' }, 6],
  [BRIDGE, 9],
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
  const relay = await visitor.send(await SIGN_OUTS.form(visitor, { stopBefore: '/start' }));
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
