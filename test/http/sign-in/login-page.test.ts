import compression from 'compression';
import helmet from 'helmet';
import { stopClock } from '../../support/clock';
import { MEMBER, PASSWORD, rewritten, SESSION, showUser, startSite } from '../../support/site';

describe('the built-in login page', () => {
  test('posts straight to Luminate', async () => {
    const site = await startSite();
    const page = await site.visitor().open('/members');
    expect(page.form.action).toBe(`${site.luminate.url}/CRConsAPI`);
    expect(page.form.fields).toMatchObject({ method: 'login', sign_redirects: 'true' });
    expect(page.text).toContain(`href="${site.luminate.url}/UserLogin?CMD=ForgotLogin"`);
    expect(page.text).not.toContain('role="alert"');
    expect(page.headers['content-security-policy']).toContain("frame-ancestors 'none'");
    expect(page.headers['content-security-policy']).not.toContain('form-action');
  });

  test('says so after a wrong or empty password, as often as it takes', async () => {
    const site = await startSite();
    const visitor = site.visitor();
    let page = await visitor.open('/members/news');
    for (const password of ['a', 'b', '', 'c']) {
      page = await visitor.submit(page, { ...PASSWORD, password });
      expect(page.text).toContain('That user name and password do not match');
    }
    expect(await visitor.submit(page, PASSWORD)).toMatchObject({
      path: '/members/news',
      status: 200,
    });
  });

  test.each([
    ...[200, 201, 202, 204, 9, 10, 20, 22, 35].map((code) => [code, 'do not match', 0]),
    ...[203, 215, 77].map((code) => [code, 'may be locked', 1]),
  ])('code %i returns to the form, which says "%s"', async (refusedLoginCode, words, errors) => {
    const site = await startSite({}, { switches: { refusedLoginCode } });
    const visitor = site.visitor();
    const page = await visitor.submit(await visitor.open('/members'), {
      ...PASSWORD,
      password: 'x',
    });
    expect(page).toMatchObject({ status: 200, text: expect.stringContaining(words) });
    expect(site.events).toMatchObject(
      Array(errors).fill({
        type: 'error',
        message: expect.stringContaining(`code ${refusedLoginCode}`),
      }),
    );
    expect((await visitor.submit(page, PASSWORD)).json.user.consId).toBe(MEMBER);
  });

  test.each([1, 2, 5])(
    "code %i is the site's fault, not the visitor's",
    async (refusedLoginCode) => {
      const visitor = (await startSite({}, { switches: { refusedLoginCode } })).visitor();
      const page = await visitor.submit(await visitor.open('/members'), {
        ...PASSWORD,
        password: 'x',
      });
      expect(page.status).toBe(502);
    },
  );

  test.each([
    ['open for 20 minutes', (_visitor, clock) => clock.advance(1200)],
    ['restored without its cookies', (visitor) => visitor.restart()],
  ])('says so after a wrong password on a page that was %s', async (_name, wait) => {
    const clock = stopClock();
    const visitor = (await startSite()).visitor();
    const page = await visitor.open('/members');
    wait(visitor, clock);
    expect((await visitor.submit(page, { ...PASSWORD, password: 'x' })).text).toContain(
      'do not match',
    );
  });

  test('says so if Luminate answers a password with cons_id 0', async () => {
    const site = await startSite();
    const visitor = site.visitor();
    const callback = await visitor.submit(await visitor.open('/members'), PASSWORD, {
      stopBefore: '/callback',
    });
    const page = await visitor.open(await rewritten(site, callback, { cons_id: '0' }));
    expect(page.text).toContain('do not match');
  });

  test('leaves no lasting cookie in a browser that has not logged out', async () => {
    const visitor = (await startSite()).visitor();
    await visitor.submit(await visitor.open('/members'), PASSWORD);
    expect([...visitor.jar().keys()]).toEqual([`${SESSION}_browser`, SESSION]);
  });

  test('works after being left open for hours', async () => {
    const clock = stopClock();
    const visitor = (await startSite()).visitor();
    const page = await visitor.open('/members/news');
    clock.advance(3 * 3600);
    expect(await visitor.submit(page, PASSWORD)).toMatchObject({
      path: '/members/news',
      status: 200,
    });
  });

  test('a password on an old page needs no second trip', async () => {
    const clock = stopClock();
    const site = await startSite();
    const visitor = site.visitor();
    const page = await visitor.open('/members');
    clock.advance(1200);
    await visitor.submit(page, PASSWORD);
    expect(site.events).toEqual([{ type: 'login', consId: MEMBER }]);
  });

  test('works from a bookmark, and lets a signed-in visitor pass', async () => {
    const site = await startSite();
    const visitor = site.visitor();
    const page = await visitor.submit(await visitor.open('/auth/password?state=stale'), PASSWORD);
    expect([page.path, page.json.user.consId]).toEqual(['/', MEMBER]);
    expect((await visitor.send('/auth/password')).location).toBe(`${site.url}/`);
  });

  test('remember me signs the visitor in after both sessions have ended', async () => {
    const clock = stopClock();
    const visitor = (await startSite()).visitor();
    await visitor.submit(await visitor.open('/members'), { ...PASSWORD, remember_me: 'true' });
    clock.advance(24 * 3600);
    expect((await visitor.open('/members')).json.user.consId).toBe(MEMBER);
  });
});

describe("the partner's own page", () => {
  const routes = (app, sso) => {
    app.use(sso, helmet(), sso.requireLogin());
    app.all('/sign-in', (req, res) => res.json(req.luminate.loginForm));
    app.use(showUser);
  };

  test('gets the action, hidden fields and error, even inside a guarded area', async () => {
    const site = await startSite({ loginPage: '/sign-in' }, { routes });
    const visitor = site.visitor();
    const first = await visitor.open('/members/x');
    expect(first.json).toEqual({
      action: `${site.luminate.url}/CRConsAPI`,
      fields: expect.objectContaining({ method: 'login' }),
      passwordHelpUrl: expect.stringContaining('/UserLogin'),
    });
    expect(first.headers['cache-control']).toBe('private, no-store');
    expect(first.headers['content-security-policy']).toContain(
      `form-action 'self' ${new URL(site.luminate.url).origin};`,
    );

    const second = await visitor.submit({ form: first.json }, { ...PASSWORD, password: 'no' });
    expect(second.json.error).toContain('do not match');
    expect(await visitor.submit({ form: second.json }, PASSWORD)).toMatchObject({
      path: '/members/x',
      status: 200,
    });
    expect((await visitor.send('/sign-in')).location).toBe(`${site.url}/`);
  });

  test('opens nothing else', async () => {
    const visitor = (await startSite({ loginPage: '/sign-in' }, { routes })).visitor();
    expect((await visitor.send('/sign-in', { method: 'POST' })).status).toBe(401);
    for (const path of ['/sign-in/secret', '/sign-in-secret', '/secret?/sign-in']) {
      expect((await visitor.send(path)).location).toContain('/auth/start');
    }
    expect((await visitor.open('/auth/password')).path).toMatch(/^\/sign-in\?/);
  });

  test.each(['/sign-in', '/app/sign-in'])(
    'may be given as %s below a base path',
    async (loginPage) => {
      const site = await startSite(
        { loginPage, baseUrl: 'https://example.org/app' },
        { routes, stripPath: '/app' },
      );
      const page = await site.visitor().open('/app/members');
      expect(page.path).toMatch(/^\/app\/sign-in\?state=/);
      expect(page.json.fields.method).toBe('login');
    },
  );
});

describe("Luminate's hosted page", () => {
  test('logs the visitor in, and a second loginTest says who they are', async () => {
    const site = await startSite({ loginPage: 'hosted' });
    const visitor = site.visitor();
    const hosted = await visitor.open('/members/x?y=1');
    expect(hosted.url).toContain(`${site.luminate.url}/UserLogin?NEXTURL=`);
    expect(await visitor.submit(hosted, PASSWORD)).toMatchObject({
      path: '/members/x?y=1',
      status: 200,
    });
  });

  test('does not loop when loginTest never sees that login', async () => {
    const site = await startSite({ loginPage: 'hosted' });
    const visitor = site.visitor(MEMBER);
    // As a SameSite=Lax cookie behaves on a cross-site POST.
    const cookieHeader = visitor.cookieHeader.bind(visitor);
    visitor.cookieHeader = (url) => (String(url).includes('CRConsAPI') ? '' : cookieHeader(url));

    expect(await visitor.open('/members')).toMatchObject({
      status: 400,
      code: 'login_not_recognised',
    });
    expect(site.callsTo('loginTest')).toHaveLength(3);
    expect(visitor.jar().has(SESSION)).toBe(false);
  });
});

test.each([
  [8, 200],
  [14, 200],
  [15, 200],
  [17, 502],
])(
  'code %i after a password gets a page with status %i, and is explained',
  async (code, status) => {
    const site = await startSite({}, { switches: { refusedLoginCode: code } });
    const visitor = site.visitor();
    const page = await visitor.submit(await visitor.open('/members'), {
      ...PASSWORD,
      password: 'x',
    });
    expect([page.status, page.text.includes('may be locked')]).toEqual([status, status === 200]);
    expect(site.eventsOf('error')[0].message).toMatch(/several records|may not|no such method/);
  },
);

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

test('an own login page arrives behind middleware that sets headers as they leave', async () => {
  const routes = (app, sso) => app.use(compression(), sso, (_req, res) => res.send('Sign in'));
  const site = await startSite({ loginPage: '/sign-in' }, { routes });
  expect(await site.visitor().send('/sign-in')).toMatchObject({
    status: 200,
    headers: { vary: 'Accept-Encoding' },
  });
});

test("Back to a wrong password's page sends its person on, and gives the next a clean form", async () => {
  const visitor = (await startSite()).visitor();
  const wrong = { ...PASSWORD, password: 'wrong' };
  const refused = await visitor.submit(await visitor.open('/members?a=1'), wrong);
  expect((await visitor.open(refused.url)).text).toContain('do not match');
  await visitor.submit(refused, PASSWORD);
  expect((await visitor.open(refused.url)).path).toBe('/members?a=1');

  await visitor.open('/auth/logout', { method: 'POST' });
  const next = await visitor.open(refused.url);
  expect([next.text.includes('do not match'), next.text.includes('"password"')]).toEqual([
    false,
    true,
  ]);
  expect((await visitor.submit(next, wrong)).text).toContain('do not match');
});

test("a wrong password is shown as one, though somebody else's session is live", async () => {
  const visitor = (await startSite()).visitor();
  const page = await visitor.open('/members');
  await visitor.submit(page, PASSWORD);
  const refused = await visitor.submit(page, { user_name: 'trustee', password: 'wrong' });
  expect(refused.text).toContain('do not match');
});

test('a letter follows the version of each sealed value, which a firewall could take for SQL', async () => {
  const site = await startSite();
  for (let count = 0; count < 60; count++) {
    expect((await site.visitor().send('/members')).location).toMatch(/state=1\.[A-Za-z]/);
  }
});
