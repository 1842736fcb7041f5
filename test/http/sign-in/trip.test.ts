import { stopClock } from '../../support/clock';
import { callbackFor, MEMBER, PASSWORD, SESSION, startSite, TRUSTEE } from '../../support/site';

describe.each(['POST', 'GET'])('loginTest by %s', (loginTestMethod) => {
  test('a visitor logs in and lands on the page that they asked for', async () => {
    const site = await startSite({ loginTestMethod });
    const visitor = site.visitor();
    const page = await visitor.submit(await visitor.open('/members/a%20b?x=1&y=%2F'), PASSWORD);

    expect(page.url).toBe(`${site.url}/members/a%20b?x=1&y=%2F`);
    expect(page.json.user).toEqual({ consId: MEMBER });
    expect(site.callsTo('loginTest').map(({ verb }) => verb)).toEqual([loginTestMethod]);
    expect(site.events).toEqual([{ type: 'login', consId: MEMBER }]);
  });

  test.each([
    {},
    { signatureAlgorithm: 'sha1' },
    { hashIncludesParameterName: true },
    { signatureAlgorithm: 'sha1', hashIncludesParameterName: true },
    { extraRedirect: true },
    { returnsViaOtherHost: true },
    { anonymousAs: 'cons-id-0' },
    { unfilledAs: 'typed' },
    { clockOffsetSeconds: 7 },
    { clockOffsetSeconds: -7 },
  ])('works on a site with %j', async (switches) => {
    const site = await startSite({ loginTestMethod }, { switches });
    const visitor = site.visitor();
    expect((await visitor.submit(await visitor.open('/members'), PASSWORD)).json.user.consId).toBe(
      MEMBER,
    );
    await site.signedIn(TRUSTEE);
  });

  test('/auth/login signs in, and sends a signed-in visitor straight on', async () => {
    const site = await startSite({ loginTestMethod });
    const visitor = site.visitor(MEMBER);
    const page = await visitor.open('/auth/login?returnTo=/thanks');
    expect([page.path, page.json.user.consId]).toEqual(['/thanks', MEMBER]);
    expect((await visitor.send('/auth/login/')).location).toBe(`${site.url}/`);
  });
});

test('GET is a plain redirect to Luminate, with signed success and error redirects', async () => {
  const site = await startSite({
    loginTestMethod: 'GET',
    centerId: 12,
    source: 'web',
    subSource: 'a b',
  });
  const { status, location } = await site.visitor().send('/members?q=${loginResponse/token}');
  const callback = `${site.url}/auth/callback?state=STATE`;

  expect(status).toBe(302);
  const url = new URL(location.replace(/state%3D[\w.-]+/g, 'state%3DSTATE'));
  expect(url.origin + url.pathname).toBe(`${site.luminate.url}/CRConsAPI`);
  expect(Object.fromEntries(url.searchParams)).toEqual({
    method: 'loginTest',
    api_key: site.luminate.options.apiKey,
    v: '1.0',
    center_id: '12',
    source: 'web',
    sub_source: 'a b',
    sign_redirects: 'true',
    success_redirect:
      callback +
      '&cons_id=${loginResponse/cons_id}&proof_ts=${loginResponse/timestamp}&proof=${loginResponse/signature}',
    error_redirect: callback + '&cons_id=0&code=${errorResponse/code}',
  });
});

test('the default works on a site that refuses GET', async () => {
  const site = await startSite({}, { switches: { refusedVerb: 'GET' } });
  expect((await site.visitor(MEMBER).open('/members')).status).toBe(200);
});

test('the form step goes straight on if a session has appeared meanwhile', async () => {
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  const start = await visitor.open('/members/slow-tab', { stopBefore: '/start' });
  await visitor.open('/members');
  expect((await visitor.send(start)).location).toBe(`${site.url}/members/slow-tab`);
});

test('callback responses are not stored, and a page at that URL sends no referrer', async () => {
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  for (const url of [await callbackFor(visitor), '/auth/callback?nonsense']) {
    const { headers, location } = await visitor.send(url);
    expect(headers['cache-control']).toContain('no-store');
    expect(headers['referrer-policy']).toBe(location ? undefined : 'no-referrer');
  }
});

test('one person signs in from two browsers in the same second', async () => {
  const site = await startSite();
  const clock = stopClock();
  const [first, second] = [site.visitor(MEMBER), site.visitor(MEMBER)];
  const callbacks = [await callbackFor(first), await callbackFor(second)];
  expect(new Set(callbacks.map((url) => new URL(url).searchParams.get('proof'))).size).toBe(1);

  expect((await first.open(callbacks[0])).json.user.consId).toBe(MEMBER);
  // Only a visitor who is made to wait gets a proof from the next second.
  setTimeout(() => clock.advance(1), 500);
  expect((await second.open(callbacks[1])).json.user.consId).toBe(MEMBER);
  expect(site.eventsOf('restart').map(({ code }) => code)).toEqual(['proof_spent']);
  expect(first.jar().get(SESSION)).not.toBe(second.jar().get(SESSION));
});

test('routePrefix moves the routes, and other paths below it stay with the app', async () => {
  const site = await startSite({ routePrefix: '/account/sso/' });
  const visitor = await site.signedIn();
  expect(visitor.history.some(({ path }) => path.startsWith('/account/sso/callback?'))).toBe(true);
  for (const path of ['/auth/logout', '/account/sso/other', '/account/ssologin']) {
    expect((await visitor.send(path)).json.user.consId).toBe(MEMBER);
  }
});

describe('onLogin', () => {
  test('links an account, and sees the user and the request', async () => {
    const onLogin = jest.fn(async (user, req) => ({ accountId: `${req.path}:${user.consId}` }));
    const visitor = await (await startSite({ onLogin })).signedIn();
    expect(await visitor.user()).toEqual({ consId: MEMBER, accountId: '/auth/callback:1001' });
    expect(onLogin).toHaveBeenCalledTimes(1);
  });

  test.each([true, undefined, { some: 'row' }])('admits on %j', async (decision) => {
    const visitor = await (await startSite({ onLogin: () => decision })).signedIn();
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  });

  test('takes an accountId of 128 characters', async () => {
    const accountId = 'x'.repeat(128);
    const visitor = await (await startSite({ onLogin: () => ({ accountId }) })).signedIn();
    expect((await visitor.user()).accountId).toBe(accountId);
  });

  test('cannot change who signs in', async () => {
    const site = await startSite({ onLogin: (user) => void (user.consId = TRUSTEE) });
    expect((await site.visitor(MEMBER).open('/members')).json.user.consId).toBe(MEMBER);
  });

  test.each([
    ['returns false', () => false, 403, 'login_refused', 'onLogin refused cons_id 1001'],
    ['returns null', () => null, 403, 'login_refused', 'onLogin refused'],
    [
      'rejects',
      () => Promise.reject(new TypeError('x')),
      503,
      'login_hook_failed',
      'threw TypeError at ',
    ],
    ['gives a numeric id', () => ({ accountId: ['7'] }), 503, 'login_hook_failed', 'as a string'],
    ['gives a huge id', () => ({ accountId: 'x'.repeat(129) }), 503, 'login_hook_failed', '128'],
  ])('refuses when it %s', async (_name, onLogin, status, code, cause) => {
    const site = await startSite({ onLogin });
    const visitor = site.visitor(MEMBER);
    expect(await visitor.open('/members')).toMatchObject({ status, code });
    expect(await visitor.user()).toBeNull();
    expect(site.events).toEqual([{ type: 'error', code, message: expect.stringContaining(cause) }]);
  });
});
