import { once } from 'node:events';
import { request } from 'node:http';
import { inspect } from 'node:util';
import helmet from 'helmet';
import methodOverride from 'method-override';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { MEMBER, PASSWORD, showUser, startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';
import { NAVIGATION } from '../../support/visitor';

const baseUrl = 'https://example.org';
const OWN_FORM = { ...NAVIGATION, 'sec-fetch-site': 'same-origin', origin: baseUrl };
const FETCH = { accept: 'text/html', 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' };
const DOWNLOAD = { 'sec-fetch-mode': 'navigate', 'sec-fetch-dest': 'empty' };
const post = (visitor, headers, path = '/members/note') =>
  visitor.send(path, { method: 'POST', form: { note: 'my words' }, headers });

describe('a form that a guard refuses', () => {
  test.each([
    [OWN_FORM, true],
    [{ ...OWN_FORM, origin: 'null' }, true],
    [{ accept: 'text/html', origin: baseUrl }, true],
    [{ ...OWN_FORM, 'sec-fetch-site': 'cross-site', origin: 'https://pay.example' }, false],
    [{ ...OWN_FORM, 'sec-fetch-site': 'cross-site' }, false],
    [{ ...OWN_FORM, 'sec-fetch-site': 'same-site' }, false],
    [{ ...OWN_FORM, 'sec-fetch-site': 'none' }, false],
    [{ ...OWN_FORM, origin: 'https://pay.example' }, false],
    [{ ...OWN_FORM, ...FETCH }, false],
    [{ accept: 'text/html', origin: 'null' }, false],
    [{ accept: 'text/html', referer: `${baseUrl}/page` }, false],
    [{ accept: 'text/html' }, false],
  ])('with %j gets a 401 page, which offers to send it again: %s', async (headers, offers) => {
    const store = remoteStore();
    const page = await post((await startSite({ baseUrl, store })).visitor(), headers);
    expect(page).toMatchObject({ status: 401, code: 'login_required', cookies: [] });
    expect(page.text).toContain('/auth/login');
    expect([page.text.includes('<script'), page.text.includes('was not sent')]).toEqual([
      offers,
      offers,
    ]);
    expect([page.text.includes('my words'), store.calls]).toEqual([false, []]);
  });

  test('the sign-in in the other tab ends on a page that says to go back', async () => {
    const visitor = (await startSite()).visitor();
    const page = await visitor.submit(await visitor.open('/auth/login?for=form'), PASSWORD);
    expect(page.text).toContain('go back to the one with your form');
  });

  test('it is kept through an outage too, and while the visitor changes account', async () => {
    const clock = stopClock();
    const store = remoteStore();
    const routes = (app, sso) =>
      app
        .use(sso)
        .use('/board', sso.requireLogin({ groups: ['7'] }))
        .use(sso.requireLogin(), showUser);
    const visitor = await (
      await startSite({ baseUrl, store, serverApi: true }, { routes })
    ).signedIn();
    expect(await post(visitor, OWN_FORM, '/board')).toMatchObject({
      status: 403,
      text: expect.stringMatching(
        /not in a group.*Demo Member.*another account.*Send the form again/s,
      ),
    });
    store.mode = 'refusing';
    clock.advance(1);
    expect(await post(visitor, OWN_FORM)).toMatchObject({
      status: 503,
      text: expect.stringContaining('Send the form again'),
    });
  });

  test('the page goes through onError, and JSON does not', async () => {
    const onError = (error, req, res) => res.send(`${error.code} ${req.luminate.loginUrl}`);
    const visitor = (await startSite({ baseUrl, onError })).visitor();
    expect(await post(visitor, OWN_FORM)).toMatchObject({
      status: 401,
      text: 'login_required /auth/login',
    });
    expect((await post(visitor, { accept: '*/*' })).json.error).toBe('login_required');
  });
});

test.each([
  [[helmet()], ["frame-ancestors 'self'"]],
  [[], null],
])("a frame's page may be framed as the app's own may", async (before, ancestors) => {
  const routes = (app, sso) => app.use(...before, sso, sso.requireLogin());
  const visitor = (await startSite({ baseUrl }, { routes })).visitor();
  const headers = { ...NAVIGATION, 'sec-fetch-dest': 'iframe', referer: `${baseUrl}/outer` };
  const page = await visitor.send('/inner', { headers });
  expect(page.text).toContain(`href="${baseUrl}/auth/login?returnTo=%2Fouter" target="_top"`);
  expect(page.headers['content-security-policy'].match(/frame-ancestors[^;]*/g)).toEqual(ancestors);
});

describe.each(['POST', 'GET'])('by %s', (loginTestMethod) => {
  const around = { referer: `${baseUrl}/app/outer`, 'hx-request': 'true' };
  test.each([
    [{ ...FETCH, referer: around.referer }, '/app/inner?a=1'],
    [{ accept: 'text/html', 'x-turbo-request-id': '1' }, '/app/inner?a=1'],
    [{ ...FETCH, 'turbo-frame': 'part', referer: around.referer }, '/app/outer'],
    [{ ...around, 'hx-boosted': 'true' }, '/app/inner?a=1'],
    [{ ...around, 'hx-current-url': `${baseUrl}/app/current` }, '/app/current'],
  ])('a fetch with %j leads to the login page, and back to %s', async (headers, path) => {
    const routes = (app, sso) => app.use(sso, sso.requireLogin(), showUser);
    const options = { loginTestMethod, baseUrl: `${baseUrl}/app` };
    const visitor = (await startSite(options, { routes, stripPath: '/app' })).visitor();
    const answer = await visitor.send('/app/inner?a=1', { headers });
    expect(answer.status).toBe(401);
    const onward = answer.headers['hx-redirect'] ?? /content="0;url=([^"]+)"/.exec(answer.text)[1];
    expect((await visitor.submit(await visitor.open(onward), PASSWORD)).path).toBe(path);
  });

  test.each(['/members', '/auth/login', '/auth/password', '/auth/start', '/auth/logged-out'])(
    'HEAD %s is answered as GET is',
    async (path) => {
      const site = await startSite({ loginTestMethod });
      const [get, head] = await Promise.all(
        ['GET', 'HEAD'].map((method) => site.visitor().send(path, { method, headers: {} })),
      );
      expect([head.status, head.location?.split('?')[0]]).toEqual([
        get.status,
        get.location?.split('?')[0],
      ]);
    },
  );
});

describe('a download', () => {
  test('that ends on a relay or a login page gets it with status 401', async () => {
    const visitor = (await startSite()).visitor();
    const { location } = await visitor.send('/members/receipt.pdf', { headers: DOWNLOAD });
    for (const url of [location, '/auth/password']) {
      expect(await visitor.send(url, { headers: DOWNLOAD })).toMatchObject({
        status: 401,
        form: { action: expect.stringContaining('CRConsAPI') },
      });
    }
  });

  test('is not sent on a trip that nobody asked for', async () => {
    const clock = stopClock();
    const switches = { loginTestUrlCarries: 'nothing' };
    const site = await startSite({ revalidate: { everySeconds: 60 } }, { switches });
    const member = await site.signedIn();
    clock.advance(300);
    for (const [visitor, path] of [
      [site.visitor(MEMBER), '/news'],
      [member, '/members'],
    ]) {
      expect((await visitor.send(path, { headers: DOWNLOAD })).status).toBe(200);
      const byWorker = { ...DOWNLOAD, accept: 'text/html' };
      expect((await visitor.send(path, { headers: byWorker })).status).toBe(302);
    }
  });
});

describe('the body of a refused form', () => {
  async function beginUpload(headers) {
    let response;
    const note = (req, res, next) => ((response ??= res), next());
    const routes = (app, sso) => app.use(note, sso, sso.requireLogin(), showUser);
    const site = await startSite({ baseUrl }, { routes });
    const upload = request({
      host: '127.0.0.1',
      port: site.port,
      path: '/members',
      method: 'POST',
      headers,
    });
    upload.on('error', () => {}).write('a start');
    const answer = once(upload, 'response').then(([{ statusCode }]) => statusCode);
    await eventually(() => expect(response).toBeDefined());
    return { site, upload, answer, response };
  }

  test.each([OWN_FORM, { origin: baseUrl, 'hx-request': 'true' }])(
    'arrives whole before the answer leaves, with %j',
    async (headers) => {
      const { site, upload, answer, response } = await beginUpload(headers);
      // The guard has refused a later request, so it has had its turn with this one.
      expect((await site.visitor().send('/members')).status).toBe(302);
      expect(response.headersSent).toBe(false);
      upload.end();
      expect(await answer).toBe(401);
    },
  );

  test("is not waited for if it is another site's", async () => {
    const { answer } = await beginUpload({ ...OWN_FORM, 'sec-fetch-site': 'cross-site' });
    expect(await answer).toBe(401);
  });

  test('is read up to 100 MB', async () => {
    const { upload, answer } = await beginUpload(OWN_FORM);
    upload.write(Buffer.alloc(100 * 1024 * 1024));
    expect(await answer).toBe(401);
  });

  test('is waited for up to 30 seconds', async () => {
    const real = setTimeout;
    jest
      .spyOn(global, 'setTimeout')
      .mockImplementation((work, ms) => real(work, ms === 30_000 ? 1 : ms));
    expect(await (await beginUpload(OWN_FORM)).answer).toBe(401);
  });

  test('may break off without harm', async () => {
    const { site, upload, answer } = await beginUpload(OWN_FORM);

    upload.destroy();
    await expect(answer).rejects.toThrow('socket hang up');
    await site.signedIn();
  });
});

test('a form whose verb method-override has renamed is kept', async () => {
  const routes = (app, sso) => app.use(methodOverride('_method'), sso, sso.requireLogin());
  const visitor = (await startSite({}, { routes })).visitor();
  const from = async (site, method = 'POST') => {
    const headers = { ...NAVIGATION, 'sec-fetch-site': site };
    return (await visitor.send('/notes/7?_method=PUT', { method, headers })).text;
  };
  expect(await from('same-origin')).toContain('Your form was not sent');
  expect(await from('cross-site')).not.toContain('Your form was not sent');
  expect(await from('same-origin', 'PUT')).not.toContain('Your form was not sent');
});

test.each([
  ['a group guard', { serverApi: true }, '/board', 'Demo Member'],
  ['allow', {}, '/staff', MEMBER],
  ['onLogin', { serverApi: true, onLogin: () => false }, '/members', 'Demo Member'],
])('a refusal by %s says which account it is about', async (_name, options, path, account) => {
  const routes = (app, sso) =>
    app
      .use(sso)
      .use('/staff', sso.requireLogin({ allow: () => false }))
      .use(sso.requireLogin(path === '/board' ? { groups: ['7'] } : {}), showUser);
  const site = await startSite(options, { routes });
  expect(await site.visitor(MEMBER).open(path)).toMatchObject({
    status: 403,
    text: expect.stringContaining(`<strong>${account}</strong>`),
  });
});

test("a refused person's name is text on the page, and is not in the error that an app may log", async () => {
  const people = [{ consId: MEMBER, firstName: '<b>Zoë' }];
  const options = { serverApi: true, onLogin: () => false };
  const open = async (more) =>
    (await startSite({ ...options, ...more }, { switches: { people } }))
      .visitor(MEMBER)
      .open('/members');
  expect((await open()).text).toContain('&lt;b&gt;Zoë');
  const logged = await open({
    onError: (error, _req, res) => res.send(inspect(error, { showHidden: true })),
  });
  expect(logged.text).toMatch(/^(?!.*Zoë).*login_refused/s);
});

test('a frame that does not name the page around it leads back to the framed page', async () => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin(), showUser);
  const visitor = (
    await startSite({ baseUrl: `${baseUrl}/app` }, { routes, stripPath: '/app' })
  ).visitor();
  const headers = { ...NAVIGATION, 'sec-fetch-dest': 'iframe', referer: 'https://other.example/' };
  const [, link] = /class="button" href="([^"]+)"/.exec(
    (await visitor.send('/app/club?tab=events', { headers })).text,
  );
  expect((await visitor.submit(await visitor.open(link), PASSWORD)).path).toBe(
    '/app/club?tab=events',
  );
});

test.each([
  [{ 'upgrade-insecure-requests': '1' }, 302],
  [{}, 401],
])("Firefox's same-origin request with %j gets %i", async (more, status) => {
  const headers = { ...FETCH, 'sec-fetch-mode': 'same-origin', ...more };
  expect((await (await startSite()).visitor().send('/members', { headers })).status).toBe(status);
});
