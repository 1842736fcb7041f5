import { Agent } from 'undici';
import { afterTest } from '../../support/cleanup';
import { stopClock } from '../../support/clock';
import { freePort, serve } from '../../support/servers';
import { callbackFor, MEMBER, rewritten, startSite, TRUSTEE } from '../../support/site';

const identityProof = 'back-channel';
const LOGGED_IN = JSON.stringify({ loginResponse: { cons_id: MEMBER } });

const claim = (site, login_test_url = 'https://x.test/;jsessionid=A') =>
  site.visitor().post('/auth/verify', { cons_id: MEMBER, login_test_url });

test.each(['empty', 'typed'])(
  "it signs in where the proof's placeholders are left %s",
  async (unfilledAs) => {
    const site = await startSite(
      { identityProof },
      { switches: { unfilledPlaceholders: 'proof', unfilledAs } },
    );
    expect((await site.visitor(MEMBER).open('/members')).json.user).toEqual({ consId: MEMBER });
    expect(site.callsTo('loginTest')[0].parameters.success_redirect).not.toContain('proof');
  },
);

test('with revalidate it asks twice at sign-in, and then notices a logout', async () => {
  const clock = stopClock();
  const site = await startSite({ identityProof, revalidate: { everySeconds: 5 } });
  const visitor = await site.signedIn();
  expect(site.callsTo('loginTest')).toHaveLength(3);
  site.luminate.logOut(MEMBER);
  clock.advance(5);
  expect(await visitor.user()).toBeNull();
});

test.each([
  { cons_id: TRUSTEE },
  { cons_id: '01001' },
  { login_test_url: null },
  { login_test_url: 'https://x.test/;jsessionid=GUESS' },
])('a redirect rewritten with %j yields no session', async (changes) => {
  const site = await startSite({ identityProof });
  const visitor = site.visitor(MEMBER);
  const page = await visitor.send(await rewritten(site, await callbackFor(visitor), changes));
  expect(page).toMatchObject({ status: 400, code: 'back_channel_failed', cookies: [] });
});

test('a callback is good once', async () => {
  stopClock();
  const site = await startSite({ identityProof });
  const visitor = site.visitor(MEMBER);
  const callback = await callbackFor(visitor);
  const copy = site.copyOf(visitor);
  await visitor.send(callback);
  await copy.send(callback);
  expect([await visitor.user(), await copy.user()]).toEqual([{ consId: MEMBER }, null]);
});

test('a site whose login_test_url carries nothing fails closed', async () => {
  const site = await startSite({ identityProof }, { switches: { loginTestUrlCarries: 'nothing' } });
  expect((await site.visitor(MEMBER).open('/members')).code).toBe('back_channel_failed');
  expect(site.callsTo('loginTest')).toHaveLength(1);
});

describe('login_test_url is untrusted', () => {
  let elsewhere, hits;
  beforeEach(async () => {
    hits = 0;
    elsewhere = await serve((_req, res) => res.end(++hits && LOGGED_IN));
  });

  test('whatever it says, the one call is a loginTest POST to the configured endpoint', async () => {
    const site = await startSite({ identityProof });
    const query = `method=login&METHOD=x&user_name=member&password=demo-member&cons_id=1001&api_key=x&redirect=${elsewhere}&success_redirect=${elsewhere}&a%20b=1&token=kept`;
    expect(
      (await claim(site, `${elsewhere}/a/../SRConsAPI;jsessionid=ABC.app1?${query}`)).code,
    ).toBe('back_channel_failed');

    expect(hits).toBe(0);
    expect(site.luminate.requests).toEqual([
      {
        verb: 'POST',
        url: '/demo/site/CRConsAPI;jsessionid=ABC.app1',
        parameters: {
          method: 'loginTest',
          api_key: site.luminate.options.apiKey,
          v: '1.0',
          response_format: 'json',
          suppress_response_codes: 'true',
          token: 'kept',
        },
      },
    ]);
  });

  test.each([
    ['is no URL', 'nonsense'],
    ['climbs out of its session id', 'https://x.test/;jsessionid=A/../x'],
    ['has an encoded slash in its session id', 'https://x.test/;jsessionid=%2F..%2Fx'],
    ['is too long', `https://x.test/?t=${'x'.repeat(510)}`],
  ])('a login_test_url that %s causes no call', async (_name, url) => {
    const site = await startSite({ identityProof });
    expect((await claim(site, url)).code).toBe('back_channel_failed');
    expect(site.luminate.requests).toEqual([]);
  });

  test.each([
    ['another server', () => `${elsewhere}/site/CRConsAPI`, 1],
    ['another servlet', () => '/site/Other', 1],
    ['itself for ever', () => '/site/CRConsAPI?again', 2],
  ])('a redirect to %s is not followed', async (_name, location, calls) => {
    const handler = jest.fn((_req, res) => res.writeHead(307, { location: location() }).end());
    const site = await startSite({ identityProof, luminateUrl: await serve(handler) });
    expect(await claim(site)).toMatchObject({ status: 503, code: 'luminate_unavailable' });
    expect([hits, handler.mock.calls.length]).toEqual([0, calls]);
  });
});

test.each([
  ['never answers', () => {}, 'no answer within 2 s'],
  ['never finishes', (_req, res) => res.write(LOGGED_IN), 'no answer within 2 s'],
  ['sends too much', (_req, res) => res.end(LOGGED_IN.padEnd(256 * 1024 + 1)), 'more than 256 KB'],
  ['hangs up', (req) => req.socket.destroy(), 'could not be reached'],
])('it gives up on a Luminate that %s', async (_name, handler, cause) => {
  const site = await startSite({ identityProof, luminateUrl: await serve(handler) });
  expect(await claim(site)).toMatchObject({ status: 503, code: 'luminate_unavailable' });
  expect(site.events[0].message).toContain(cause);
});

test('an answer of exactly 256 KB is read', async () => {
  const luminateUrl = await serve((_req, res) => res.end(LOGGED_IN.padEnd(256 * 1024)));
  expect((await claim(await startSite({ identityProof, luminateUrl }))).status).toBe(200);
});

test('a refused connection is named', async () => {
  const site = await startSite({
    identityProof,
    luminateUrl: `http://127.0.0.1:${await freePort()}`,
  });
  await claim(site);
  expect(site.events[0].message).toContain('ECONNREFUSED');
});

test("every call from the server goes through the user's dispatcher", async () => {
  const paths = [];
  const agent = new Agent();
  afterTest(() => agent.destroy());
  const dispatcher = agent.compose(
    (dispatch) => (options, handler) => (paths.push(options.path), dispatch(options, handler)),
  );
  await (await startSite({ identityProof, serverApi: true, dispatcher })).signedIn();
  expect(paths.map((path) => /\w+API/.exec(path)[0])).toEqual([
    'CRConsAPI',
    'SRConsAPI',
    'SRConsAPI',
  ]);
});
