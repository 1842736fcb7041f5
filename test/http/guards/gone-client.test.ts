import { request } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';
import { NAVIGATION } from '../../support/visitor';

/** Each puts a wait before the handler of /wait, which lasts until `store.gate` opens. */
const WAITS = {
  'the store': () => [],
  'the store, after a run of failures': (sso) => sso.requireLogin(),
  allow: (sso, store) => sso.requireLogin({ allow: () => store.gate.then(() => true) }),
};

describe.each(Object.keys(WAITS))('after a wait for %s', (wait) => {
  test.each([
    ['GET', 'stays', 1],
    ['GET', 'leaves', 0],
    ['POST', 'leaves', 1],
  ])('a %s whose client %s reaches the app %i times', async (method, client, times) => {
    const clock = stopClock();
    const store = remoteStore();
    const [arrived, reached] = [[], []];
    const routes = (app, sso) =>
      app
        .use('/wait', (req, _res, next) => (arrived.push(req), next()))
        .use(sso)
        .get('/members', sso.requireLogin(), (req, res) => res.json(req.luminate))
        .all('/wait', WAITS[wait](sso, store), (_req, res) => (reached.push(1), res.end()));
    const site = await startSite({ store }, { routes });
    const visitor = await site.signedIn();
    if (wait !== 'allow') clock.advance(1);
    if (wait.includes('failures')) {
      store.mode = 'refusing';
      for (let count = 0; count < 3; count++) await visitor.send('/members');
      store.mode = 'up';
    }
    let open;
    store.gate = new Promise((resolve) => (open = resolve));

    const sent = request(`${site.url}/wait`, {
      method,
      headers: { cookie: visitor.cookieHeader() },
    });
    sent.on('error', () => {}).end();
    await eventually(() => expect(arrived).toHaveLength(1));
    if (client === 'leaves') sent.destroy();
    await eventually(() => expect(arrived[0].socket.destroyed).toBe(client === 'leaves'));
    open();
    await nextTurn();
    expect(reached).toHaveLength(times);
    expect([arrived[0].res.writableEnded, arrived[0].res.statusCode]).toEqual([
      true,
      times ? 200 : 499,
    ]);
  });
});

test("after detectLogin's look at Luminate, a GET whose client has left goes no further", async () => {
  const reached = [];
  const routes = (app, sso) =>
    app.use(
      sso,
      sso.detectLogin({ skipWhileDown: true }),
      (req, res) => (reached.push(req.url), res.end()),
    );
  const site = await startSite({}, { routes, switches: { outage: 'hang' } });
  const sent = request(`${site.url}/leaves`, { headers: NAVIGATION });
  sent.on('error', () => {}).end();
  await eventually(() => expect(site.luminate.requests).toHaveLength(1));
  sent.destroy();
  await site.visitor().send('/stays');
  expect(reached).toEqual(['/stays']);
});

test.each(['requireLogin', 'detectLogin'])(
  'with no wait of ours, %s leaves a departed client to the app',
  async (guard) => {
    const [arrived, reached] = [[], []];
    const untilGone = (req, _res, next) => (
      arrived.push(req),
      req.socket.on('close', () => next())
    );
    const routes = (app, sso) =>
      app
        .use(sso)
        .get('/members', sso.requireLogin(), (req, res) => res.json(req.luminate))
        .get('/late', untilGone, sso[guard](), (_req, res) => (reached.push(1), res.end()));
    const site = await startSite({}, { routes });
    const cookie = (await site.signedIn()).cookieHeader();
    const sent = request(`${site.url}/late`, { headers: { cookie } });
    sent.on('error', () => {}).end();
    await eventually(() => expect(arrived).toHaveLength(1));
    sent.destroy();
    await eventually(() => expect(reached).toHaveLength(1));
  },
);
