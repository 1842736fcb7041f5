import express from 'express';
import fc from 'fast-check';
import { rawRequest } from '../../support/servers';
import { MEMBER, PASSWORD, startSite } from '../../support/site';

const secret = (_req, res) => res.send('SECRET');
const form = (req, res) => res.json(req.luminate.loginForm);
const options = { loginPage: '/sign-in', baseUrl: 'https://example.org/app', serverApi: true };

// Each puts `sso` in place, and gives the router for the app's routes and their prefix in it.
const MOUNTS = {
  'at the root': { base: '', mount: (app, sso) => [app.use(sso), ''] },
  'at /app': { mount: (app, sso) => [app.use('/app', sso), '/app'] },
  'in a router': { mount: (app, sso, router) => (app.use('/app', router), [router.use(sso), '']) },
  'in a sub-app': {
    mount(app, sso) {
      const inner = express();
      app.use('/app', inner);
      return [inner.use(sso), ''];
    },
  },
  'at a parameter': { mount: (app, sso) => [app.use('/:tenant', sso), '/app'] },
  'at two paths': { mount: (app, sso) => [app.use(['/app', '/other'], sso), '/app'] },
  'behind a proxy that strips /app': { stripPath: '/app', mount: (app, sso) => [app.use(sso), ''] },
  'behind a proxy that keeps /app': { mount: (app, sso) => [app.use(sso), '/app'] },
  'before a router at /app': {
    mount: (app, sso, router) => (app.use(sso).use('/app', router), [router, '']),
  },
};

const spelling = fc
  .tuple(
    fc.constantFrom('', '', '', 'http://example.org', 'http://example.org\\x', 'http://a;b'),
    fc.array(fc.constantFrom('/app', '/app', '/APP', '/other', '/', '/.', '/..'), { maxLength: 2 }),
    fc.constantFrom('/sign-in', '/sign-in', '/sign-in', '/Sign-In', '/sign%2Din', '\\sign-in'),
    fc.constantFrom('', '', '', '/', '//', '/x', ';x', '#x', '/#', '%2F'),
    fc.constantFrom('', '?state=x', '?/sign-in'),
  )
  .map((parts) => parts.flat().join(''));

describe.each(Object.entries(MOUNTS))(
  'mounted %s',
  (_name, { base = '/app', mount, stripPath }) => {
    test.each([false, true])(
      'an anonymous request never gets a guarded body (strict routing: %s)',
      async (strict) => {
        const routes = (app, sso) => {
          app.set('strict routing', strict).set('case sensitive routing', strict);
          const [router, prefix] = mount(
            app,
            sso,
            express.Router({ strict, caseSensitive: strict }),
          );
          router.use(prefix || '/', sso.requireLogin()).get(`${prefix}/sign-in`, form);
          for (const each of [router, app]) {
            each.get('/:area/:page', sso.requireLogin({ groups: ['1001'] }), secret);
            each.use(sso.requireLogin(), secret);
          }
          app.use((error, _req, res, next) => (error ? res.sendStatus(404) : next()));
        };
        const baseUrl = `https://example.org${base}`;
        const site = await startSite({ ...options, baseUrl }, { routes, stripPath });

        const everyBase = ['', '/app', '/app/app', '/app/', '/other', '/APP'];
        const examples = everyBase.flatMap((start) => [
          [`${start}/sign-in`],
          [`${start}/sign-in/`],
        ]);
        await fc.assert(
          fc.asyncProperty(spelling, async (target) => {
            expect(await rawRequest(site.port, `GET ${target}`)).not.toContain('SECRET');
          }),
          { seed: 20_261_220, numRuns: 120, examples },
        );

        const visitor = site.visitor();
        const { json } = await visitor.open(`${base}/a/b`);
        expect((await visitor.submit({ form: json }, PASSWORD)).text).toBe('SECRET');
      },
    );
  },
);

test('a second copy of the base path belongs to the app', async () => {
  const routes = (app, sso) =>
    app.use('/app', express.Router().use(sso).get('/:area/:page', sso.requireLogin(), secret));
  const site = await startSite(options, { routes });
  const visitor = site.visitor(MEMBER);
  await visitor.open('/app/a/b');
  expect((await visitor.send('/app/app/sign-in')).text).toBe('SECRET');
});

test.each([
  ['path', (req) => (req.url = '/secret')],
  ['verb', (req) => (req.method = 'DELETE')],
])('middleware that rewrites the %s ends the exemption', async (_name, rewrite) => {
  const routes = (app, sso) =>
    app.use(sso, (req, _res, next) => (rewrite(req), next()), sso.requireLogin(), secret);
  const site = await startSite({ loginPage: '/sign-in' }, { routes });
  expect((await site.visitor().send('/sign-in')).text).not.toContain('SECRET');
});

test('a guard on the very path of the page lets it through', async () => {
  const routes = (app, sso) => app.use(sso).use('/sign-in', sso.requireLogin(), form);
  const site = await startSite({ loginPage: '/sign-in' }, { routes });
  expect((await site.visitor().open('/sign-in/')).json.fields.method).toBe('login');
});

test('where the routes do not say which path is the page, the guard stays shut and says so', async () => {
  const routes = (app, sso) => app.use(sso, sso.requireLogin(), secret);
  const site = await startSite(options, { routes, stripPath: '/app' });
  expect(await site.visitor().open('/app/x')).toMatchObject({
    status: 401,
    code: 'login_required',
  });
  expect(site.eventsOf('warning')).toMatchObject([{ code: 'login_page_guarded' }]);
});

test.each([
  ['/app/sign-in', 200],
  ['/app/app/sign-in', 302],
])('if the app itself strips base paths, %s gets %i', async (path, status) => {
  const strip = (req, _res, next) => ((req.url = req.url.replace(/^(\/app)+/, '')), next());
  const routes = (app, sso) => app.use(strip, sso, sso.requireLogin()).get('/sign-in', form);
  const site = await startSite(options, { routes });
  expect((await site.visitor().send(path)).status).toBe(status);
});

test('a guarded route of the same name, outside the base path, stays guarded', async () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin()).get('/sign-in', secret).get('/app/sign-in', form);
  const visitor = (await startSite(options, { routes })).visitor();
  expect((await visitor.send('/sign-in')).status).toBe(302);
  expect((await visitor.send('/app/sign-in')).json.fields.method).toBe('login');
});

test('the page may be the root of a router, in a sub-app behind a proxy that renames', async () => {
  const routes = (app, sso) => {
    const inner = express();
    app.use('/internal', inner);
    inner.use(sso, sso.requireLogin()).use('/sign-in', express.Router().get('/', form));
  };
  const site = await startSite(options, { routes });
  expect(await rawRequest(site.port, 'GET /internal/sign-in')).toMatch(/^HTTP\/1.1 200/);
});

test.each([
  ['/Sign-In?returnTo=%2Fa', false, 'https://example.org/app/sign-in?returnTo=%2Fa'],
  ['/SIGN-IN/', false, 'https://example.org/app/sign-in'],
  ['/Sign-In', true, undefined],
  ['/app/Sign-In', false, undefined],
])(
  '%s, with case sensitive routing %s, is redirected to %s',
  async (path, isSensitive, location) => {
    const routes = (app, sso) =>
      app.set('case sensitive routing', isSensitive).use('/app', sso, secret);
    const site = await startSite(options, { routes });
    expect((await site.visitor().send(`/app${path}`)).location).toBe(location);
  },
);
