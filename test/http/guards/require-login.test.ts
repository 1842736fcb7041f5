import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import request from 'supertest';
import { rawRequest } from '../../support/servers';
import { MEMBER, OFFLINE_OPTIONS, showUser, startSite, TRUSTEE } from '../../support/site';
import { NAVIGATION } from '../../support/visitor';

function guardedApp() {
  const sso = luminateSso(OFFLINE_OPTIONS);
  return express()
    .use(sso)
    .all('/route', sso.requireLogin(), showUser)
    .use('/area', sso.requireLogin(), showUser);
}

describe.each(['/route', '/area/deep/page'])('an anonymous request to %s', (path) => {
  test.each([
    ['curl', { accept: '*/*' }],
    ['no headers', {}],
    ['a browser', NAVIGATION],
    ['an old browser', { accept: 'text/html,application/json' }],
    ['a service worker', { ...NAVIGATION, 'sec-fetch-dest': 'empty' }],
  ])('from %s is redirected', async (_name, headers) => {
    const response = await request(guardedApp()).get(path).set(headers).expect(302);
    expect(response.headers.location).toMatch(
      /^https:\/\/members\.example\.org\/auth\/start\?state=/,
    );
    expect(response.headers['cache-control']).toBe('private, no-store');
    expect(response.headers['set-cookie']).toEqual([
      expect.stringMatching(
        /^__Host-luminate_session_browser=[\w-]{22}; Path=\/; HttpOnly; SameSite=Lax; Secure$/,
      ),
    ]);
  });

  test.each([
    ['fetch', 'get', { 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' }],
    ['an image', 'get', { 'sec-fetch-mode': 'no-cors', 'sec-fetch-dest': 'image' }],
    ['a prefetch', 'get', { ...NAVIGATION, 'sec-purpose': 'prefetch' }],
    ['a JSON client', 'get', { accept: 'application/json, text/plain, */*' }],
    ['jQuery', 'get', { 'x-requested-with': 'XMLHttpRequest' }],
    ['curl', 'post', { accept: '*/*' }],
    ['DELETE', 'delete', {}],
  ])('from %s gets 401, a login URL and no cookie', async (_name, method, headers) => {
    const response = await request(guardedApp())[method](path).set(headers).expect(401);
    expect(response.body).toMatchObject({
      error: 'login_required',
      loginUrl: 'https://members.example.org/auth/login',
    });
    expect(response.headers['set-cookie']).toBeUndefined();
    expect(response.headers['cache-control']).toBe('private, no-store');
  });
});

test.each([
  ['https://members.example.org/page?a=1', '?returnTo=%2Fpage%3Fa%3D1'],
  ['https://evil.test/page', ''],
])('the login URL returns to the page %s only if it is ours', async (referer, query) => {
  const { body } = await request(guardedApp()).post('/route').set({ referer });
  expect(body.loginUrl).toBe(`https://members.example.org/auth/login${query}`);
});

test('Host and X-Forwarded-Host do not steer a redirect', async () => {
  const app = guardedApp().set('trust proxy', true);
  const { headers } = await request(app)
    .get('/route')
    .set({ host: 'evil.test', 'x-forwarded-host': 'evil.test' });
  expect(new URL(headers.location).origin).toBe('https://members.example.org');
});

test('guarded responses are private, and others are left alone', async () => {
  const page = (_req, res) => res.send('a page');
  const routes = (app, sso) =>
    app.use(sso).get('/open', page).use(sso.requireLogin()).get('/private', page).use(showUser);
  const visitor = await (await startSite({}, { routes })).signedIn();
  expect((await visitor.send('/private')).headers['cache-control']).toBe('private, no-store');
  const open = await visitor.send('/open');
  expect([open.text, open.headers['cache-control']]).toEqual(['a page', undefined]);
});

test('templates get the same object, which holds nothing but the user and two URLs', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), (req, res) =>
      res.json({ same: req.luminate === res.locals.luminate, ...req.luminate }),
    );
  const site = await startSite({ revalidate: { everySeconds: 60 } }, { routes });
  expect((await site.visitor(MEMBER).open('/')).json).toEqual({
    same: true,
    user: { consId: MEMBER },
    loginUrl: '/auth/login',
    logoutUrl: '/auth/logout',
  });
});

test('a guard says so when app.use(sso) is missing, even if another instance is mounted', async () => {
  const [sso, other] = [luminateSso(OFFLINE_OPTIONS), luminateSso(OFFLINE_OPTIONS)];
  const app = express()
    .get('/require', sso.requireLogin(), showUser)
    .get('/detect', sso.detectLogin(), showUser)
    .get('/other', other, sso.requireLogin(), showUser)
    .use((error, _req, res, next) =>
      error.code ? res.json({ code: error.code, message: error.message }) : next(),
    );
  for (const path of ['/require', '/detect', '/other']) {
    const { body } = await request(app).get(path);
    expect(body).toEqual({ code: 'not_mounted', message: expect.stringContaining('app.use(sso)') });
  }
});

test('two instances in one app keep their sessions apart', async () => {
  const routes = (app, sso, settings) => {
    const staff = luminateSso({
      ...settings,
      sessionSecret: 's'.repeat(32),
      routePrefix: '/staff-auth',
      session: { cookieName: 'staff' },
    });
    app
      .use(sso, staff)
      .use('/members', sso.requireLogin(), showUser)
      .use('/staff', staff.requireLogin(), showUser);
  };
  const site = await startSite({}, { routes });
  const visitor = await site.signedIn();
  expect((await visitor.send('/staff')).location).toContain('/staff-auth/start');
});

test('setting req.luminate.user does not get past a guard', async () => {
  const pretend = (req, _res, next) => {
    req.luminate.user = { consId: TRUSTEE, groups: ['1013'] };
    next();
  };
  const routes = (app, sso) =>
    app.use(sso, pretend).get('/board', sso.requireLogin({ groups: ['1013'] }), showUser);
  const site = await startSite({ serverApi: true }, { routes });
  expect((await site.visitor().send('/board')).status).toBe(302);
  expect((await site.visitor(MEMBER).open('/board')).status).toBe(403);
});

test('a target in absolute form is treated as the plain path', async () => {
  const site = await startSite();
  expect(await rawRequest(site.port, 'GET http://host/auth/login')).toMatch(/^HTTP\/1.1 302/);
  const answer = await rawRequest(site.port, 'GET HTTP://host:80/members/a?b=1');
  const page = await site.visitor(MEMBER).open(/^location: (.*)/im.exec(answer)[1]);
  expect(page.path).toBe('/members/a?b=1');
});
