import { createProxyMiddleware, responseInterceptor } from 'http-proxy-middleware';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { serve } from '../../support/servers';
import { MEMBER, showUser, startLuminate, startSite, TRUSTEE } from '../../support/site';
import { remoteStore } from '../../support/stores';
import { unescape } from '../../support/visitor';

const routes = (app, sso) =>
  app
    .use(sso)
    .use('/club', sso.requireLogin({ groups: ['1001'], groupsMaxAgeSeconds: 60 }))
    .use('/fresh', sso.requireLogin({ groupsMaxAgeSeconds: 60 }))
    .use(sso.requireLogin(), showUser);

let clock;
beforeEach(() => (clock = stopClock()));

const start = (options?, more?) => startSite({ serverApi: true, ...options }, { routes, ...more });
const retire = ({ luminate }) => luminate.people.shift();
const logInAs = (site, visitor, consId) =>
  visitor.jar(site.luminate.url).set(...site.luminate.logIn(consId).split('='));

test.each(['/club', '/fresh'])(
  'at %s, a retired id loses its session, and the new id is signed in',
  async (path) => {
    const site = await start();
    const visitor = await site.signedIn();
    const copy = site.copyOf(visitor);
    retire(site);
    logInAs(site, visitor, TRUSTEE);
    clock.advance(61);
    expect(await visitor.open(path)).toMatchObject({ path, json: { user: { consId: TRUSTEE } } });
    expect((await copy.send('/members')).status).toBe(302);
    expect(site.events.slice(1)).toEqual([
      { type: 'session_ended', consId: MEMBER, reason: 'user_changed' },
      { type: 'login', consId: TRUSTEE },
    ]);
  },
);

test('requests that meet it together end the session once, renew nothing, and have no user', async () => {
  const onError = (_error, req, res) => res.json({ user: req.luminate.user ?? null });
  const site = await start({ onError });
  const visitor = await site.signedIn();
  retire(site);
  clock.advance(200);
  const pages = await Promise.all([1, 2, 3].map(() => visitor.send('/club', { method: 'POST' })));
  expect(pages).toMatchObject(Array(3).fill({ status: 401, cookies: [], json: { user: null } }));
  expect(site.eventsOf('session_ended')).toHaveLength(1);
});

test('if Luminate goes on naming that id, there is no loop, and the page offers to sign out', async () => {
  const site = await start();
  const visitor = await site.signedIn();
  retire(site);
  for (let visits = 0; visits < 3; visits++) {
    clock.advance(61);
    expect((await visitor.open('/club')).code).toBe('profile_unavailable');
  }
  expect([site.eventsOf('login').length, (await visitor.user()).consId]).toEqual([2, MEMBER]);

  const [, link] = /href="([^"]*)"[^>]*>Sign out</.exec((await visitor.open('/club')).text);
  expect((await visitor.submit(await visitor.open(unescape(link)))).path).toMatch('/auth/password');
});

test('a record that was first found after the sign-in counts as one that Luminate gave', async () => {
  const site = await start({}, { switches: { serverIsAllowListed: false } });
  const visitor = await site.signedIn();
  site.luminate.set({ serverIsAllowListed: true });
  expect((await visitor.send('/club')).status).toBe(200);
  retire(site);
  clock.advance(61);
  expect((await visitor.send('/club')).status).toBe(302);
});

test('the same code about the groups alone ends no session', async () => {
  const luminate = await startLuminate();
  let hasNoGroups = false;
  const proxyRes = responseInterceptor(async (body) =>
    hasNoGroups && body.includes('GroupsResponse') ? '{"errorResponse":{"code":"16"}}' : body,
  );
  const { origin: target, pathname } = new URL(luminate.url);
  const front = await serve(
    createProxyMiddleware({ target, selfHandleResponse: true, on: { proxyRes } }),
  );
  const site = await start({ luminateUrl: front + pathname }, { luminate });
  const visitor = site.visitor();
  await visitor.post('/auth/verify', site.proof(MEMBER));
  hasNoGroups = true;
  clock.advance(61);
  expect([(await visitor.send('/club')).status, (await visitor.user()).consId]).toEqual([
    503,
    MEMBER,
  ]);
});

test('while the store cannot end the session, it is ended here, and waits to be written', async () => {
  const store = remoteStore();
  const site = await start({ store });
  const visitor = await site.signedIn();
  retire(site);
  clock.advance(61);
  store.mode = 'refusing set';
  expect((await visitor.send('/club')).status).toBe(302);
  expect(await visitor.user()).toBeNull();
  expect(site.eventsOf('error')).toMatchObject([{ code: 'store_unavailable' }]);
  store.mode = 'up';
  store.calls.length = 0;
  await eventually(() => expect(store.calls.flat()).toContain('set'));
});
