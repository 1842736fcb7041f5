import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { startSimulator } from 'express-luminate-sso/testing';
import request from 'supertest';
import { stopClock } from '../../support/clock';
import { serve } from '../../support/servers';
import { showUser, startLuminate, startSite } from '../../support/site';

const people = [{ consId: '7', firstName: 'Test', groups: ['1013'] }, { consId: '8' }];

async function setUp(options = {}, { mount = '/', switches } = {}) {
  const luminate = await startLuminate({ people, ...switches });
  const sso = luminateSso({
    ...luminate.options,
    baseUrl: 'http://localhost:3000',
    serverApi: luminate.serverApi,
    ...options,
  });
  const app = express().use(mount, sso, sso.requireLogin({ groups: ['1013'] }), showUser);
  return { luminate, app };
}

test.each([
  {},
  { baseUrl: 'https://example.org' },
  { loginTestMethod: 'GET' },
  { identityProof: 'back-channel' },
  { session: { cookieName: 'sid' } },
])('signIn gives a signed-in supertest agent, with %j', async (options) => {
  const { luminate, app } = await setUp(options, {
    switches: { extraRedirect: true, returnsViaOtherHost: true },
  });
  const agent = await luminate.signIn(request.agent(app), '7');
  expect((await agent.get('/').expect(200)).body.user).toMatchObject({
    consId: '7',
    firstName: 'Test',
  });
  await (await luminate.signIn(request.agent(app), '8')).get('/').expect(403);
  await agent.post('/auth/logout').expect(200);
  await agent.get('/').expect(302);
});

describe.each(['http://localhost:3000', 'https://example.org'])(
  'at %s, signIn on a used agent',
  (baseUrl) => {
    test.each([
      ['a sign-out', (agent) => agent.post('/auth/logout').expect(200)],
      [
        'a local sign-out',
        (agent) => agent.post('/auth/logout').send({ localOnly: true }).expect(200),
      ],
      [
        'a renewal',
        async (agent) => expect((await agent.get('/')).headers['set-cookie']).toHaveLength(1),
      ],
    ])("works after %s, and keeps the app's own cookies", async (_name, use) => {
      const clock = stopClock();
      const luminate = await startLuminate({ people });
      const sso = luminateSso({ ...luminate.options, baseUrl });
      const app = express()
        .get('/shop', (req, res) => res.cookie('basket', '1').send(req.headers.cookie))
        .use(sso, sso.requireLogin(), showUser);
      for (const target of [app, await serve(app)]) {
        const agent = await luminate.signIn(request.agent(target), '7');
        await agent.get('/shop');
        for (const consId of ['7', '8']) {
          clock.advance(200);
          await use(agent);
          await luminate.signIn(agent, consId);
          expect((await agent.get('/')).body.user).toEqual({ consId });
        }
        expect((await agent.get('/shop')).text).toContain('basket=1');
      }
    });
  },
);

test('cookieFor takes an app, a server or a URL, and the same person again at once', async () => {
  const { luminate, app } = await setUp();
  for (const target of [app, createServer(app), await serve(app)]) {
    await request(app)
      .get('/')
      .set('Cookie', await luminate.cookieFor(target, '7'))
      .expect(200);
  }
});

describe.each([
  ['real timers', () => {}],
  ['fake timers', () => jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] })],
])('under %s', (_name, useTimers) => {
  afterEach(() => jest.useRealTimers());

  test.each(['signature', 'back-channel'])(
    'one person signs in ten times running by the %s, and never has to start over',
    async (identityProof) => {
      useTimers();
      const events = [];
      const { luminate, app } = await setUp({ identityProof, onEvent: (e) => events.push(e.type) });
      for (let count = 0; count < 10; count++) {
        await (await luminate.signIn(request.agent(app), '7')).get('/').expect(200);
      }
      expect(events).toEqual(Array(10).fill('login'));
    },
  );
});

test('with the clock stopped, one simulator serves any number of fresh apps', async () => {
  stopClock();
  const luminate = await startLuminate({ people });
  for (let count = 0; count < 25; count++) {
    const app = express().use(luminateSso({ ...luminate.options, baseUrl: 'http://localhost' }));
    expect(await luminate.cookieFor(app, '7')).not.toBe(await luminate.cookieFor(app, '7'));
  }
});

test.each([{}, { bridgePage: 'partner_sign_in' }])(
  'with %j, one person signs in more often than there are seconds to date a proof by',
  async (options) => {
    const { luminate, app } = await setUp(options);
    for (let count = 0; count < 26; count++) {
      await (await luminate.signIn(request.agent(app), '7')).get('/').expect(200);
    }
  },
);

test('sign-ins of one person that are made all at once wait their turn', async () => {
  const { luminate, app } = await setUp();
  const cookies = await Promise.all(Array.from({ length: 24 }, () => luminate.cookieFor(app, '7')));
  expect(new Set(cookies).size).toBe(24);
});

test('with the clock stopped, the sign-in that runs out of proofs says what to do', async () => {
  const clock = stopClock();
  const { luminate, app } = await setUp();
  for (let count = 0; count < 20; count++) await luminate.cookieFor(app, '7');
  await expect(luminate.cookieFor(app, '7')).rejects.toThrow('Advance the fake clock');
  clock.advance(1);
  expect(await luminate.cookieFor(app, '7')).toMatch('luminate_session=');
});

test('an app with the narrowest replay window is signed in to all the same', async () => {
  const { luminate, app } = await setUp({ replayWindowSeconds: 1 });
  for (let count = 0; count < 4; count++) {
    await (await luminate.signIn(request.agent(app), '7')).get('/').expect(200);
  }
});

test('routePrefix finds a mounted app', async () => {
  const { luminate, app } = await setUp({ baseUrl: 'https://example.org/app' }, { mount: '/app' });
  await expect(luminate.cookieFor(app, '7')).rejects.toThrow('routePrefix');
  const cookie = await luminate.cookieFor(app, '7', { routePrefix: '/app/auth' });
  await request(app).get('/app').set('Cookie', cookie).expect(200);
});

test('a failure names its cause, and no other site is called', async () => {
  const { luminate, app } = await setUp({ onLogin: () => false });
  await expect(luminate.cookieFor(app, '7')).rejects.toThrow('the app answered login_refused');
  await expect(luminate.cookieFor(app, '9')).rejects.toThrow('nobody with the consId');
  const other = await startLuminate({ people });
  await expect(other.cookieFor(app, '7')).rejects.toThrow("this simulator's options");
});

test('wrong options are refused', async () => {
  await expect(startSimulator({ people: [{ consId: 'x' }] })).rejects.toThrow(
    'people.consId must be a numeric id',
  );
  const luminate = await startLuminate();
  expect(() => luminate.set({ outage: 'yes' })).toThrow('outage must be');
});

describe('the simulator', () => {
  const call = (luminate, fields, servlet = 'CRConsAPI') =>
    request(luminate.url)
      .post(`/${servlet}`)
      .type('form')
      .send({ api_key: luminate.options.apiKey, v: '1.0', ...fields });

  test('signs as the worked examples do', async () => {
    stopClock(1454341434_000);
    const luminate = await startLuminate({
      apiSecret: 'example-secret-do-not-use-7Qx2',
      people: [{ consId: '100245' }],
    });
    const cookie = luminate.logIn('100245');
    const { text } = await call(luminate, { method: 'loginTest' }).set('Cookie', cookie);
    expect(text).toContain('<signature>01a0707fac30e542e0b776bff74ca7a0</signature>');
    expect(text).toContain('<token xsi:nil="true"/>');

    luminate.set({ signatureAlgorithm: 'sha1', hashIncludesParameterName: true });
    const fields = {
      method: 'loginTest',
      sign_redirects: 'true',
      redirect: 'https://x.test/?cons_id=${loginResponse/cons_id}',
    };
    expect((await call(luminate, fields).set('Cookie', cookie)).headers.location).toBe(
      'https://x.test/?cons_id=100245&ts=1454341434&signature=56bef50d74787af3224b7fffb95f186c54b20ce5',
    );
  });

  test.each([
    [{ method: 'loginTest' }, '204'],
    [{ method: 'logintest' }, '6'],
    [{ method: 'loginTest', api_key: 'x' }, '2'],
    [{ method: 'login', user_name: 'member' }, '9'],
    [{ method: 'login', user_name: 'member', password: 'x' }, '202'],
    [{ method: 'getUser', cons_id: '1001' }, '3'],
    [
      {
        method: 'getUser',
        cons_id: '5',
        login_name: 'simulator-admin',
        login_password: 'simulator-admin-password',
      },
      '16',
    ],
  ])('answers %j with code %s', async (fields, code) => {
    const luminate = await startLuminate();
    const servlet = fields.method === 'getUser' ? 'SRConsAPI' : 'CRConsAPI';
    expect((await call(luminate, fields, servlet).expect(403)).text).toContain(
      `<code>${code}</code>`,
    );
    const asJson = await call(
      luminate,
      { ...fields, response_format: 'json', suppress_response_codes: 'true' },
      servlet,
    ).expect(200);
    expect([asJson.type, JSON.parse(asJson.text).errorResponse.code]).toEqual(['text/plain', code]);
  });

  test('refuses a login by GET, and forgets one after 15 idle minutes', async () => {
    const clock = stopClock();
    const luminate = await startLuminate();
    await request(luminate.url).get('/CRConsAPI?method=login').expect(405);
    const cookie = luminate.logIn('1001');
    clock.advance(901);
    await call(luminate, { method: 'loginTest' }).set('Cookie', cookie).expect(403);
  });
});

test('a switch that is undefined counts as left out', async () => {
  const site = await startSite({}, { switches: { signatureAlgorithm: undefined } });
  site.luminate.set({ clockOffsetSeconds: undefined });
  expect(await (await site.signedIn()).user()).toEqual({ consId: '1001' });
});
