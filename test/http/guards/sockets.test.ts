import { once } from 'node:events';
import { createServer, ServerResponse } from 'node:http';
import { luminateSso } from 'express-luminate-sso';
import { WebSocket, WebSocketServer } from 'ws';
import { stopClock } from '../../support/clock';
import { listen, rawRequest } from '../../support/servers';
import {
  MEMBER,
  OFFLINE_OPTIONS,
  PASSWORD,
  showUser,
  startLuminate,
  startSite,
} from '../../support/site';
import { remoteStore } from '../../support/stores';
import { Visitor } from '../../support/visitor';

/** What a real WebSocket server makes of the visitor's upgrade request. */
async function greeting(identify, visitor) {
  const sockets = new WebSocketServer({ noServer: true });
  const server = createServer().on('upgrade', async (req, socket, head) => {
    const answer = await identify(req).catch(({ code }) => ({ code }));
    sockets.handleUpgrade(req, socket, head, (ws) => ws.send(JSON.stringify(answer ?? null)));
  });
  const headers = { cookie: visitor.cookieHeader() };
  const client = new WebSocket(`ws://127.0.0.1:${await listen(server)}/chat`, { headers });
  const [message] = await once(client, 'message');
  client.terminate();
  return JSON.parse(message);
}

test.each([
  ['getUser', (sso) => (req) => sso.getUser(req)],
  [
    'sso as plain middleware',
    (sso) => (req) =>
      new Promise((resolve) => sso(req, new ServerResponse(req), () => resolve(req.luminate.user))),
  ],
])(
  '%s knows the user of an upgrade, and heeds logouts here and at Luminate',
  async (_name, use) => {
    const clock = stopClock();
    const site = await startSite({ store: remoteStore(), revalidate: { everySeconds: 60 } });
    const identify = use(site.sso);
    const first = await site.signedIn();
    clock.advance(1);
    const second = await site.signedIn();
    expect(await greeting(identify, site.visitor())).toBeNull();
    expect(await greeting(identify, first)).toEqual({ consId: MEMBER });

    await site.copyOf(first).post('/auth/logout', {});
    expect(await greeting(identify, first)).toBeNull();
    expect(await greeting(identify, second)).toEqual({ consId: MEMBER });
    site.luminate.logOut(MEMBER);
    clock.advance(60);
    expect(await greeting(identify, second)).toBeNull();
  },
);

test('getUser gives a copy, rejects in an outage, and renews nothing', async () => {
  const clock = stopClock();
  const store = remoteStore();
  const { sso, signedIn } = await startSite({ store });
  const req = { headers: { cookie: (await signedIn()).cookieHeader() } };
  (await sso.getUser(req)).consId = 'changed';
  clock.advance(1700);
  store.mode = 'refusing';
  await expect(sso.getUser(req)).rejects.toMatchObject({ code: 'store_unavailable' });
  store.mode = 'up';
  expect(await sso.getUser(req)).toEqual({ consId: MEMBER });
  clock.advance(100);
  expect(await sso.getUser(req)).toBeUndefined();
});

test('its routes and guards work on a server with no Express at all', async () => {
  const luminate = await startLuminate();
  const server = createServer();
  const baseUrl = `http://127.0.0.1:${await listen(server)}`;
  const sso = luminateSso({ ...luminate.options, baseUrl, locales: ['fr_CA', 'en_CA'] });
  const guard = sso.requireLogin();
  const json = (res) => ({ json: (body) => res.end(JSON.stringify(body)) });
  server.on('request', (req, res) =>
    sso(req, res, () => guard(req, res, () => showUser(req, json(res)))),
  );

  const visitor = new Visitor(baseUrl);
  const page = await visitor.submit(await visitor.open('/a?b=1'), PASSWORD);
  expect([page.path, page.text]).toEqual(['/a?b=1', `{"user":{"consId":"${MEMBER}"}}`]);
  expect((await visitor.send('/auth/client.js')).status).toBe(200);
  expect((await visitor.send('/auth/callback')).code).toBe('signature_missing');
  await visitor.submit(await visitor.open('/auth/logout'));
  expect(await visitor.user()).toBeNull();
});

test.each([
  ['/members?next=/x', 302],
  ['/%4Dembers', 308],
  ['/members%2Fa', 400],
  ['/MEMBERS;a', 302],
  ['/members/sign-in', 302],
  ['/Members/Sign-In', 302],
  ['/news?next=/../members', 200],
])('with no Express, paths are guarded and no login page is exempt: %s', async (path, status) => {
  const sso = luminateSso({ ...OFFLINE_OPTIONS, loginPage: '/members/sign-in' });
  const guard = sso.requireLogin({ paths: ['/members'] });
  const server = createServer((req, res) => sso(req, res, () => guard(req, res, () => res.end())));
  const answer = await rawRequest(await listen(server), `GET ${path}`);
  expect(answer).toMatch(`HTTP/1.1 ${status}`);
  expect(answer.includes('/auth/start')).toBe(status === 302);
});
