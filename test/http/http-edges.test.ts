import { stopClock } from '../support/clock';
import { rawRequest } from '../support/servers';
import { MEMBER, PASSWORD, SESSION, showUser, startSite } from '../support/site';

test('nothing that is marked private keeps a CDN lifetime from earlier middleware', async () => {
  const lifetimes = {
    'cdn-cache-control': 'max-age=600',
    'cloudflare-cdn-cache-control': 'max-age=600, private="set-cookie"',
    'surrogate-control': 'max-age=600',
    'x-accel-expires': '600',
  };
  const earlier = (_req, res, next) => (res.set(lifetimes).set('edge-control', 'no-store'), next());
  const routes = (app, sso) =>
    app
      .use(earlier, sso)
      .use('/members', sso.requireLogin())
      .use('/news', sso.detectLogin())
      .use(showUser);
  const site = await startSite({}, { routes });
  const visitor = site.visitor();
  await visitor.open('/news');
  await visitor.submit(await visitor.open('/members'), PASSWORD);
  await visitor.user();

  for (const { headers } of visitor.history.filter(({ url }) => url.startsWith(site.url))) {
    expect(Object.keys(lifetimes).map((name) => headers[name])).toEqual([
      'no-store',
      'no-store',
      'no-store',
      '0',
    ]);
    expect(headers['edge-control']).toBe('no-store');
  }
  expect((await visitor.send('/open')).headers).toMatchObject(lifetimes);
});

test.each([
  [undefined, { 'x-mine': 'kept' }],
  [null, ['x-mine', 'kept']],
  ['Fine', { 'x-mine': 'kept' }],
  [{ 'x-mine': 'kept' }, undefined],
])('writeHead(200, %j, %j) keeps its headers while a renewal is due', async (...args) => {
  const clock = stopClock();
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), (_req, res) => res.writeHead(200, ...args).end());
  const visitor = (await startSite({}, { routes })).visitor(MEMBER);
  await visitor.open('/');
  clock.advance(200);
  expect(await visitor.send('/')).toMatchObject({
    headers: { 'x-mine': 'kept' },
    cookies: [expect.stringContaining(SESSION)],
  });
});

test.each([
  ["form-action https://pay.example 'self'", "form-action https://pay.example 'self' @"],
  ["FORM-ACTION 'none'; img-src *", 'FORM-ACTION @; img-src *'],
  ['img-src *;form-action', 'img-src *;form-action @'],
  ["form-action 'self', form-action a.example", "form-action 'self' @, form-action a.example @"],
  [["form-action 'self'", 'img-src *'], "form-action 'self' @, img-src *"],
  ['report-uri /form-action', 'report-uri /form-action'],
])('an own login page with the policy %j may post to Luminate', async (policy, widened) => {
  const routes = (app, sso) =>
    app.use(sso, (_req, res) => res.set('Content-Security-Policy', policy).end());
  const site = await startSite({ loginPage: '/sign-in' }, { routes });
  expect((await site.visitor().send('/sign-in')).headers['content-security-policy']).toBe(
    widened.replaceAll('@', new URL(site.luminate.url).origin),
  );
});

test('a target in absolute form is treated as the plain path', async () => {
  const site = await startSite();
  expect(await rawRequest(site.port, 'GET http://host/auth/login')).toMatch(/^HTTP\/1.1 302/);
  const answer = await rawRequest(site.port, 'GET HTTP://host:80/members/a?b=1');
  const page = await site.visitor(MEMBER).open(/^location: (.*)/im.exec(answer)[1]);
  expect(page.path).toBe('/members/a?b=1');
});
