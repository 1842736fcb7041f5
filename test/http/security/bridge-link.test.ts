import fc from 'fast-check';
import { openBridge } from '../../support/bridge-script';
import { printing } from '../../support/doctor';
import { BRIDGE, MEMBER, startSite } from '../../support/site';

const PROOF = '${loginResponse/signature}${loginResponse/token}${loginResponse/login_test_url}';

/** A member who is logged in at Luminate, and the link that a trip would have them follow. */
async function startAtLink() {
  const site = await startSite({ ...BRIDGE, baseUrl: 'https://members.example.org' });
  const visitor = site.visitor(MEMBER);
  const link = new URL(await visitor.open('/members', { stopBefore: '/SPageServer' }));
  return { site, visitor, link };
}

const joined = (...parts) => fc.tuple(...parts).map((drawn) => drawn.join(''));
const usually = (usual, ...others) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 3 }, fc.constantFrom(...others));
const anyRedirect = joined(
  usually(
    'https://',
    'http://',
    '//',
    'https:\\\\',
    'javascript://',
    'blob:https://',
    `https://${PROOF}@`,
  ),
  usually(
    'members.example.org',
    'other.invalid',
    'members.example.org.other.invalid',
    'members.example.org@other.invalid',
    'other.invalid\\@members.example.org',
    'members.example.org:8443',
  ),
  usually(
    '/auth/callback',
    '/auth/start',
    '/auth/callback/../../go',
    '/auth/callback/x',
    '/go',
    '/x/../auth/callback',
    `/auth/callback${PROOF}`,
  ),
  usually('?a=', '#', '?a=1#', ';', '?\n', '?a=$${x/y}{loginResponse/token}'),
  fc.constant(PROOF),
);
const anyChange = fc.oneof(
  fc.tuple(fc.constantFrom('success_redirect', 'error_redirect'), anyRedirect),
  fc.tuple(
    fc.constantFrom('success_redirect', 'redirect', 'NEXTURL', 'action', 'api', '__proto__'),
    anyRedirect,
  ),
  fc.tuple(fc.constant('method'), fc.constantFrom('logout', 'login', 'getUser', 'update', '')),
  fc.tuple(fc.constantFrom('s_locale', 'source', 'sign_redirects', 'JSESSIONID'), fc.string()),
);

test('no change to the link sends a proof anywhere but to the callback', async () => {
  const { site, visitor, link } = await startAtLink();
  const api = `${site.luminate.url}/CRConsAPI`;
  const counts = { refused: 0, passedOn: 0 };
  const changes = fc.array(fc.tuple(fc.constantFrom('set', 'append'), anyChange), {
    minLength: 1,
    maxLength: 3,
  });

  const property = fc.asyncProperty(changes, async (drawn) => {
    const changed = new URL(link);
    for (const [how, pair] of drawn) changed.searchParams[how](...pair);
    visitor.jar(api).set(...site.luminate.logIn(MEMBER).split('='));
    const bridge = openBridge(await visitor.send(changed.href));
    if (!bridge.request) {
      counts.refused++;
      const [, words, back] = bridge.main.children[0].children;
      return void expect([words.textContent.length > 20, back.href]).toEqual([
        true,
        `${site.url}/`,
      ]);
    }
    const { url, ...options } = bridge.request;
    expect(url).toBe(api);
    expect(options.form.method).toMatch(/^(loginTest|logout)$/);
    expect(Object.keys(options.form).join()).not.toMatch(/redirect|NEXTURL|JSESSIONID/);

    const onward = await bridge.answer(await visitor.send(url, options));
    if (!onward.form) {
      return void expect(onward.url).toMatch(/^https:\/\/members.example.org\/auth\/start\?/);
    }
    expect(onward.url).toBe(api);
    expect(onward.form.success_redirect).not.toContain('${');
    const { location } = await visitor.send(onward.url, onward);
    expect(location).toMatch(/^https:\/\/members\.example\.org\/auth\/callback\?[^#]*$/);
    counts.passedOn++;
  });
  await fc.assert(property, { seed: 20_261_224, numRuns: 600 });
  expect(counts.refused).toBeGreaterThan(100);
  expect(counts.passedOn).toBeGreaterThan(100);
});

test("Luminate's token is never filled in, and a field's text stays one value", async () => {
  const { visitor, link } = await startAtLink();
  link.searchParams.set('success_redirect', `https://members.example.org/auth/callback?a=${PROOF}`);
  const bridge = openBridge(await visitor.send(link.href));
  const loginResponse = { cons_id: 7, signature: "a&b='#$&", token: 'TOKEN', login_test_url: {} };
  const { form } = await bridge.answer({ status: 200, text: JSON.stringify({ loginResponse }) });
  expect(new URL(form.success_redirect).search).toBe('?a=a%26b%3D%27%23%24%26');
});

test('the page does nothing inside a frame', async () => {
  const { visitor, link } = await startAtLink();
  const page = await visitor.send(link.href);
  expect(openBridge(page).request).toBeDefined();
  expect(openBridge(page, { isFramed: true }).request).toBeUndefined();
});

// Administrators do not paste the page again, so a fixture is never regenerated.
test.each([
  [1, true],
  [2, true],
  [2, false],
])(
  'printing %i of the page signs a visitor in and out, when wrapsPastedPages is %s',
  async (number, wrapsPastedPages) => {
    const { site, visitor } = await startAtLink();
    site.luminate.set({ wrapsPastedPages });
    site.luminate.pages[BRIDGE.bridgePage] = printing(number, site.luminate);
    expect((await visitor.open('/members')).json.user.consId).toBe(MEMBER);
    await visitor.open('/auth/logout', { method: 'POST' });
    expect((await visitor.open('/members')).path).toMatch('/auth/password');
  },
);

test('the stand-in for a browser, like a real one, stops on the first printing if it is bare', async () => {
  const { site, visitor } = await startAtLink();
  site.luminate.pages[BRIDGE.bridgePage] = printing(1, site.luminate);
  expect((await visitor.open('/members')).path).toMatch('/SPageServer');
});
