import { memoryStore } from 'express-luminate-sso';
import express from 'express';
import { stopClock } from '../../support/clock';
import { addSlashByRedirect } from '../../support/servers';
import { MEMBER, SESSION, showUser, startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';
import { NAVIGATION } from '../../support/visitor';

test('a POST ends the session, its copies and the Luminate login, then returns', async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const copy = site.copyOf(visitor);
  expect(await copy.user()).not.toBeNull();

  const page = await visitor.submit(
    await visitor.open('/auth/logout?returnTo=/goodbye-and-thanks?x=${y}'),
  );
  expect([page.path, page.json.user]).toEqual(['/goodbye-and-thanks?x=${y}', null]);
  expect(visitor.jar().has(SESSION)).toBe(false);
  expect(await copy.user()).toBeNull();
  expect((await visitor.open('/members')).form.fields.method).toBe('login');
  expect(site.callsTo('logout')[0].parameters.success_redirect).not.toContain('goodbye-and-thanks');

  await copy.post('/auth/logout', {});
  expect(site.eventsOf('logout')).toEqual([{ type: 'logout', consId: MEMBER }]);
});

test.each([
  ['a GET', { method: 'GET' }, 200],
  ['a prefetch', { method: 'GET', headers: { ...NAVIGATION, 'sec-purpose': 'prefetch' } }, 200],
  ['a HEAD', { method: 'HEAD' }, 200],
  ['a PUT', { method: 'PUT' }, 405],
  [
    'a cross-site POST',
    { method: 'POST', headers: { 'sec-fetch-site': 'cross-site', origin: 'https://evil.test' } },
    403,
  ],
  [
    'a POST from a sibling host',
    { method: 'POST', headers: { 'sec-fetch-site': 'same-site' } },
    403,
  ],
  [
    'a POST from an alias host',
    {
      method: 'POST',
      headers: { 'sec-fetch-site': 'same-origin', origin: 'https://www.example.org' },
    },
    403,
  ],
  ['a POST from an old browser', { method: 'POST', headers: { origin: 'https://evil.test' } }, 403],
  ['a POST from a sandbox', { method: 'POST', headers: { origin: 'null' } }, 403],
  [
    'a POST with a look-alike referrer',
    { method: 'POST', headers: { referer: 'https://example.org.evil.test/' } },
    403,
  ],
])('%s logs nobody out', async (_name, options, status) => {
  const visitor = await (await startSite({ baseUrl: 'https://example.org' })).signedIn();
  expect(await visitor.send('/auth/logout', options)).toMatchObject({ status, cookies: [] });
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});

test.each([
  {},
  { origin: 'https://example.org' },
  { referer: 'https://example.org/page' },
  { 'sec-fetch-site': 'same-origin' },
  { 'sec-fetch-site': 'same-origin', origin: 'null' },
  { 'sec-fetch-site': 'same-origin', origin: 'https://example.org' },
])('a POST with no body and %j logs out', async (headers) => {
  const visitor = await (await startSite({ baseUrl: 'https://example.org' })).signedIn();
  expect((await visitor.open('/auth/logout', { method: 'POST', headers })).path).toBe('/');
  expect(await visitor.user()).toBeNull();
});

describe('a form whose origin is null, from a browser that sends no Sec-Fetch-Site', () => {
  const [baseUrl, headers] = ['https://example.org', { accept: 'text/html', origin: 'null' }];
  const asForm = { method: 'POST', headers, form: { returnTo: '/goodbye' } };

  test('gets the question, and only its button signs out', async () => {
    const visitor = await (await startSite({ baseUrl })).signedIn();
    const question = await visitor.open('/auth/logout', asForm);
    expect(question).toMatchObject({ status: 200, cookies: [] });
    expect(question.text).toMatch(/name="referrer" content="strict-origin".*<h1>Sign out\?/s);
    expect(question.headers['content-security-policy']).toContain("frame-ancestors 'none'");
    expect(await visitor.user()).toEqual({ consId: MEMBER });

    const end = await visitor.submit(question, {}, { headers: { ...headers, origin: baseUrl } });
    expect([end.path, end.json.user]).toEqual(['/goodbye', null]);
  });

  test.each([
    ['/auth/logout', { 'sec-fetch-site': 'cross-site' }],
    ['/auth/logout', { accept: 'application/json' }],
    ['/auth/verify', {}],
  ])('is still refused at %s with %j', async (path, more) => {
    const visitor = await (await startSite({ baseUrl })).signedIn();
    const answer = await visitor.send(path, { ...asForm, headers: { ...headers, ...more } });
    expect(answer).toMatchObject({ code: 'cross_origin', cookies: [] });
  });
});

test('returnTo is read from a body that the app has parsed, or from the query', async () => {
  const routes = (app, sso) => app.use(express.urlencoded({ extended: true }), sso, showUser);
  const visitor = (await startSite({}, { routes })).visitor();
  expect(
    (await visitor.open('/auth/logout', { method: 'POST', form: { returnTo: '/a' } })).path,
  ).toBe('/a');
  expect((await visitor.open('/auth/logout?returnTo=/b', { method: 'POST' })).path).toBe('/b');
  expect(
    (await visitor.open('/auth/logout', { method: 'POST', form: { 'returnTo[a]': 'x' } })).path,
  ).toBe('/');
});

test("a script gets the URL of Luminate's logout", async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const { json } = await visitor.post('/auth/logout', { returnTo: '/bye' });
  expect(await visitor.user()).toBeNull();
  expect((await visitor.open(json.luminateLogoutUrl)).path).toBe('/bye');
  expect(site.callsTo('logout')).toHaveLength(1);
});

test('it ends a copy that a thief kept alive while the original went idle', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = await site.signedIn();
  const thief = site.copyOf(visitor);
  clock.advance(1000);
  await thief.send('/members');
  clock.advance(1000);
  expect([await visitor.user(), await thief.user()]).toEqual([null, { consId: MEMBER }]);

  await visitor.post('/auth/logout', {});
  expect(await thief.user()).toBeNull();
});

describe.each(['refusing', 'refusing set', 'hanging'])('while the store is %s', (mode) => {
  test('a sign-out holds in this browser, at Luminate and in this process, and is reported', async () => {
    const store = remoteStore();
    const site = await startSite({ store });
    const visitor = await site.signedIn();
    const copy = site.copyOf(visitor);
    store.mode = mode;
    expect(await visitor.open('/auth/logout', { method: 'POST' })).toMatchObject({
      path: '/',
      json: { user: null },
    });
    expect(site.events.slice(1)).toEqual([
      {
        type: 'error',
        code: 'store_unavailable',
        message: expect.stringMatching(/1001 .* could not be revoked/),
      },
      { type: 'logout', consId: MEMBER },
    ]);
    store.mode = 'up';
    expect((await visitor.open('/members')).path).toMatch('/auth/password');
    expect(await copy.user()).toBeNull();
  });
});

test('without onEvent, the console names each person whose sign-out the store refused', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const store = remoteStore();
  const site = await startSite({ store, onEvent: undefined });
  const visitors = [await site.signedIn(), await site.signedIn('1002')];
  store.mode = 'refusing';
  for (const visitor of visitors) await visitor.post('/auth/logout', {});
  expect(warn.mock.calls.join()).toMatch(/1001 has signed out.*1002 has signed out/);
});

test('a sign-out that the store refused is stored if its cookie signs out again', async () => {
  const store = remoteStore();
  const options = { store, baseUrl: 'https://example.org' };
  const site = await startSite(options);
  const other = await startSite(options, { luminate: site.luminate });
  const visitor = await site.signedIn();
  const [again, stolen] = [site.copyOf(visitor), other.copyOf(visitor)];
  store.mode = 'refusing set';
  expect((await visitor.post('/auth/logout', {})).json.luminateLogoutUrl).toContain('/auth/start');
  store.mode = 'up';
  await again.post('/auth/logout', {});
  expect([await stolen.user(), site.eventsOf('logout').length]).toEqual([null, 1]);
});

test('a sign-out holds in this process even if its memory store is full', async () => {
  const site = await startSite({ store: memoryStore({ maxEntries: 2 }) });
  const visitor = await site.signedIn();
  const copy = site.copyOf(visitor);
  expect((await visitor.post('/auth/logout', { localOnly: true })).status).toBe(200);
  expect((await copy.send('/members')).status).toBe(302);
  expect(site.eventsOf('error')).toMatchObject([{ code: 'store_full' }]);
});

test('it works while revalidation is refusing everything else', async () => {
  const clock = stopClock();
  const site = await startSite({ revalidate: { everySeconds: 5, onOutage: 'deny' } });
  const visitor = await site.signedIn();
  site.luminate.set({ outage: 'maintenance-page' });
  clock.advance(5);
  expect((await visitor.send('/members')).status).toBe(503);
  await visitor.send('/auth/logout', { method: 'POST' });
  expect(site.eventsOf('logout')).toHaveLength(1);
});

test('a logout by htmx that fails leads to the page that asks again', async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const tooLarge = { padding: 'x'.repeat(9000) };
  expect(await visitor.post('/auth/logout', tooLarge, { 'hx-request': 'true' })).toMatchObject({
    status: 413,
    headers: { 'hx-redirect': `${site.url}/auth/logout` },
  });
});

test('a logout by Turbo is answered with a redirect, which leads through Luminate', async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const headers = { accept: 'text/vnd.turbo-stream.html, text/html', 'sec-fetch-mode': 'cors' };
  const { status, location } = await visitor.send('/auth/logout', { method: 'POST', headers });
  expect([status, (await visitor.open(location)).path]).toEqual([303, '/']);
  expect(site.callsTo('logout')).toHaveLength(1);
});

test('/auth/logged-out without a logout changes no cookie', async () => {
  const visitor = await (await startSite()).signedIn();
  expect(await visitor.send('/auth/logged-out')).toMatchObject({ status: 302, cookies: [] });
});

test.each([
  [{ origin: 'http://localhost:3000' }, 'came from http://localhost:3000, and only'],
  [{ referer: 'https://evil.test/a?secret' }, 'came from https://evil.test, and only'],
  [{ origin: 'https://a b\t<c>' }, 'came from an unnamed origin'],
])('the operator learns where a POST with %j came from', async (headers, words) => {
  const site = await startSite();
  await site.visitor().send('/auth/logout', { method: 'POST', headers });
  expect(site.events).toMatchObject([{ message: expect.stringContaining(words) }]);
});

test('localOnly answers with nothing, and a fetch of a page with a redirect', async () => {
  const visitor = (await startSite()).visitor();
  expect((await visitor.post('/auth/logout', { localOnly: true })).json).toEqual({});
  const headers = { accept: 'text/html', 'sec-fetch-mode': 'cors' };
  expect((await visitor.send('/auth/logout', { method: 'POST', headers })).status).toBe(303);
});

test('the Sign out form keeps a slash after the path, and no other', async () => {
  const visitor = (await startSite()).visitor();
  const actionOf = async (url) => new URL((await visitor.send(url)).form.action).pathname;
  expect(await actionOf('/auth/logout/')).toBe('/auth/logout/');
  expect(await actionOf('/auth/logout?returnTo=/a/')).toBe('/auth/logout');
});

test('behind a proxy that adds a slash by redirect, signing out works after the question', async () => {
  const routes = (app, sso) =>
    app.use(addSlashByRedirect, sso).use('/members', sso.requireLogin()).use(showUser);
  const visitor = await (await startSite({}, { routes })).signedIn();
  const question = await visitor.open('/auth/logout?returnTo=/bye/', { method: 'POST' });
  expect(await visitor.submit(question)).toMatchObject({ path: '/bye/', json: { user: null } });
});

test.each([
  ['paused the request', (req) => req.pause()],
  ['listened to it', (req) => req.on('readable', () => undefined)],
  ['set its encoding', (req) => req.setEncoding('utf8')],
  ['begun to count its bytes', (req) => req.on('data', () => undefined), (next) => next()],
])('a sign-out works after middleware that has %s', async (...[, touch, goOn = setImmediate]) => {
  const earlier = (req, _res, next) => (touch(req), goOn(next));
  const site = await startSite(
    {},
    { routes: (app, sso) => app.use(earlier, sso, sso.requireLogin(), showUser) },
  );
  const visitor = await site.signedIn();
  const { json } = await visitor.post('/auth/logout', { localOnly: true });
  expect([json, await visitor.user()]).toEqual([{}, null]);
});

test.each([720, 800, 880, 1024])(
  "by GET, a returnTo of %d characters keeps our headers and the app's within a proxy's 4 KB",
  async (length) => {
    const policy = (_req, res, next) => {
      res.setHeader('X-Policy', 'a'.repeat(800)).setHeader('X-Request-Start', 1n);
      next();
    };
    const site = await startSite(
      { loginTestMethod: 'GET' },
      {
        routes: (app, sso) =>
          app.use(policy, sso).use('/members', sso.requireLogin()).use(showUser),
      },
    );
    const visitor = await site.signedIn();
    const returnTo = '/'.padEnd(length, 'a');
    const { path } = await visitor.open(`/auth/logout?returnTo=${returnTo}`, { method: 'POST' });
    const sizes = visitor.history.map(({ headers }) => JSON.stringify(headers).length);
    expect(path).toBe(returnTo);
    expect(Math.max(...sizes)).toBeLessThan(4096);
  },
);

test("by GET, a sign-in begins with a redirect however long the app's headers are", async () => {
  const policy = (_req, res, next) => (res.set('X-Policy', 'a'.repeat(4000)), next());
  const routes = (app, sso) => app.use(policy, sso, sso.requireLogin());
  const site = await startSite({ loginTestMethod: 'GET' }, { routes });
  const { status } = await site.visitor().send('/members', { headers: NAVIGATION });
  expect(status).toBe(302);
});
