import { LuminateSsoError } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { callbackFor, MEMBER, rewritten, SESSION, startSite } from '../../support/site';

describe('the visitor sees a code, and the operator the cause', () => {
  test.each([
    [{}, { clockOffsetSeconds: 95 }, 400, 'outside_replay_window', '95 seconds in the future'],
    [{}, { clockOffsetSeconds: -95 }, 400, 'outside_replay_window', '95 seconds in the past'],
    [{ apiKey: 'wrong' }, {}, 502, 'api_key_refused', 'apiKey is wrong'],
    [{ apiSecret: 'a-wrong-secret-of-good-length' }, {}, 400, 'signature_invalid', 'apiSecret'],
    [{}, { signsRedirects: false }, 400, 'signature_missing', 'API secret key'],
    [{}, { unfilledPlaceholders: 'proof' }, 400, 'placeholders_unfilled', 'back-channel'],
    [
      {},
      { unfilledPlaceholders: 'proof', unfilledAs: 'typed' },
      400,
      'placeholders_unfilled',
      'back-channel',
    ],
    [{}, { unfilledPlaceholders: 'all' }, 400, 'placeholders_unfilled', 'cons_id'],
    [
      {},
      { unfilledPlaceholders: 'all', unfilledAs: 'typed' },
      400,
      'placeholders_unfilled',
      'cons_id',
    ],
    [
      {},
      { unfilledPlaceholders: 'all', outage: 'internal-error' },
      400,
      'placeholders_unfilled',
      'error code',
    ],
    [{}, { outage: 'internal-error' }, 502, 'luminate_error', 'code 1'],
  ])('with %j on a site with %j', async (options, switches, status, code, cause) => {
    stopClock();
    const site = await startSite(options, { switches });
    const page = await site.visitor(MEMBER).open('/members?x=1');

    expect(page).toMatchObject({ status, code });
    expect(page.text).toContain(`href="${site.url}/auth/login?returnTo=%2Fmembers%3Fx%3D1"`);
    expect(page.text).not.toContain(cause);
    expect(site.eventsOf('error')).toEqual([
      { type: 'error', code, message: expect.stringContaining(cause) },
    ]);
    expect(site.callsTo('loginTest')).toHaveLength(code === 'outside_replay_window' ? 3 : 1);
  });

  test.each(['202', '9', '<script>'])(
    'code %s from loginTest is an error, not a wrong password',
    async (code) => {
      const site = await startSite();
      const visitor = site.visitor();
      const page = await visitor.send(await rewritten(site, await callbackFor(visitor), { code }));
      expect(page.code).toBe('luminate_error');
      expect(JSON.stringify(site.events)).not.toContain('<script>');
    },
  );
});

describe('what can be innocent starts over', () => {
  test.each([
    ['outside_replay_window', ({ clock, callback }) => (clock.advance(30), callback)],
    [
      'state_expired',
      ({ site, clock, callback }) => (clock.advance(901), rewritten(site, callback, {})),
    ],
    [
      'browser_mismatch',
      ({ visitor, callback }) => (
        visitor.jar().set(`${SESSION}_browser`, 'x'.repeat(22)),
        callback
      ),
    ],
  ])('%s', async (code, spoil) => {
    const clock = stopClock();
    const site = await startSite();
    const visitor = site.visitor(MEMBER);
    const callback = await callbackFor(visitor, '/members/report');
    site.luminate.logOut(MEMBER);
    const spoilt = await spoil({ site, clock, visitor, callback });
    visitor.jar(site.luminate.url).set(...site.luminate.logIn(MEMBER).split('='));

    expect(await visitor.open(spoilt)).toMatchObject({ path: '/members/report', status: 200 });
    expect(site.events).toMatchObject([{ type: 'restart', code }, { type: 'login' }]);
  });

  test('a proof that stays spent ends in an error after two restarts', async () => {
    stopClock();
    const site = await startSite();
    await site.signedIn();
    site.events.length = site.luminate.requests.length = 0;
    expect(await site.visitor(MEMBER).open('/members')).toMatchObject({
      status: 400,
      code: 'proof_spent',
    });
    expect(site.events.map(({ type }) => type)).toEqual(['restart', 'restart', 'error']);
    expect(site.callsTo('loginTest')).toHaveLength(3);
  });

  test('a state is good for a full 15 minutes', async () => {
    const clock = stopClock();
    const site = await startSite();
    const visitor = site.visitor();
    const callback = await callbackFor(visitor);
    clock.advance(900);
    await visitor.send(await rewritten(site, callback, {}));
    expect(site.events).toEqual([]);
  });
});

test.each(['/auth/start', '/auth/start?state=1.AAAA'])('%s offers a new sign-in', async (path) => {
  const site = await startSite();
  const page = await site.visitor().send(path);
  expect(page).toMatchObject({ status: 400, code: 'state_invalid' });
  expect(page.text).toContain(`href="${site.url}/auth/login"`);
});

test('without onEvent the console gets the cause, once a minute for each code', async () => {
  const clock = stopClock();
  const visitor = (await startSite({ onEvent: undefined })).visitor();
  for (const path of ['/auth/callback', '/auth/callback', '/auth/start']) await visitor.send(path);
  clock.advance(60);
  await visitor.send('/auth/callback');

  expect(console.warn.mock.calls.flat()).toEqual([
    expect.stringMatching(
      /signature_missing: The redirect is not signed.*troubleshooting\.md#signature_missing$/,
    ),
    expect.stringContaining('state_invalid'),
    expect.stringContaining('signature_missing'),
  ]);
});

test.each([
  ['throws', () => JSON.parse('{')],
  ['rejects', async () => JSON.parse('{')],
])('an onEvent that %s does not stop a sign-in', async (_name, onEvent) => {
  await (await startSite({ onEvent })).signedIn();
  expect(console.warn.mock.calls.flat()).toEqual([
    expect.stringContaining('hook_threw: onEvent threw SyntaxError'),
  ]);
});

describe('onError', () => {
  test('replaces the page, with the status and cache headers set', async () => {
    const onError = (error, _req, res) =>
      res.send(`${error instanceof LuminateSsoError} ${error.code}`);
    const page = await (await startSite({ onError })).visitor().send('/auth/callback');
    expect(page).toMatchObject({
      status: 400,
      text: 'true signature_missing',
      headers: { 'cache-control': 'private, no-store' },
    });
  });

  test('gets the error that onLogin threw as the cause', async () => {
    const site = await startSite({
      onLogin: () => Promise.reject(new Error('the database is down')),
      onError: (error, _req, res) => res.send(error.cause.message),
    });
    expect((await site.visitor(MEMBER).open('/members')).text).toBe('the database is down');
  });

  test("can hand over to the app's error handler", async () => {
    const site = await startSite({ onError: (error, _req, _res, next) => next(error) });
    site.app.use((error, _req, res, next) =>
      error.code ? res.send(`app: ${error.code}`) : next(error),
    );
    expect((await site.visitor().send('/auth/callback')).text).toBe('app: signature_missing');
  });

  test('cannot open a guard by calling next()', async () => {
    const site = await startSite({
      serverApi: true,
      onError: (_error, _req, _res, next) => next(),
    });
    site.app.use((error, _req, res, next) =>
      error.code ? res.send(`app: ${error.code}`) : next(error),
    );
    expect(await site.visitor(MEMBER).open('/board')).toMatchObject({
      status: 403,
      text: 'app: group_required',
    });
  });

  test('as an object, answers the codes that it names, and leaves the rest to our pages', async () => {
    const onError = {
      group_required: ({ code }, req, res) => res.send(`${code} for ${req.luminate.user.consId}`),
      state_invalid: () => Promise.reject(new Error('no template')),
      signature_missing: undefined,
    };
    const visitor = (await startSite({ serverApi: true, onError })).visitor(MEMBER);
    expect(await visitor.open('/board')).toMatchObject({
      status: 403,
      text: `group_required for ${MEMBER}`,
    });
    expect((await visitor.send('/auth/callback')).code).toBe('signature_missing');
    expect((await visitor.send('/auth/start')).code).toBe('state_invalid');
    expect((await visitor.send('/auth/verify')).code).toBe('method_not_allowed');
    const { json } = await visitor.send('/board', { headers: { accept: 'application/json' } });
    expect(json.error).toBe('group_required');
  });

  test('falls back to the built-in page if it throws', async () => {
    const site = await startSite({ onError: () => Promise.reject(new Error('no template')) });
    expect(await site.visitor().send('/auth/callback')).toMatchObject({
      status: 400,
      code: 'signature_missing',
    });
  });
});
