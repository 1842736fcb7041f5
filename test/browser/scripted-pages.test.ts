import { readFileSync } from 'node:fs';
import { ServerResponse } from 'node:http';
import { MEMBER } from '../support/site';
import { LIBRARIES, runBy, whenRunning } from './enhanced-pages';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

describe.each(Object.keys(LIBRARIES))('on a page run by %s', (name) => {
  async function open(options = {}) {
    const site = await startTwoSites(options, {}, runBy(name));
    const { page, context } = await openChromium();
    await page.goto(`${site.url}/start`);
    await whenRunning(page, name);
    return { site, page, context };
  }

  test.each([
    ['POST', 'Members', '/members/page?a=1'],
    ['GET', 'Members', '/members/page?a=1'],
    ['POST', 'Sign in', '/back'],
    ['GET', 'Sign in', '/back'],
  ])(
    'by %s, the link %s leads to the login page and on to %s',
    async (loginTestMethod, link, path) => {
      const { site, page } = await open({ loginTestMethod });
      await page.getByRole('link', { name: link }).click();
      await typePassword(page);
      await expectPage(page, site.url + path, MEMBER);
    },
  );

  test('a refused form keeps its text, and goes through after a sign-in in another tab', async () => {
    const { site, page, context } = await open({ serverApi: true });
    await page.fill('textarea', 'my words');
    await page.getByRole('button', { name: 'Save' }).click();
    const notice = page.getByRole('alertdialog', { name: 'Your form was not sent' });
    const opened = context.waitForEvent('page');
    await notice.getByRole('link').click();
    await typePassword(await opened);
    await (await opened).getByText('You are signed in').waitFor();

    await notice.getByRole('button', { name: 'Close' }).click();
    expect([page.url(), await notice.count()]).toEqual([`${site.url}/start`, 0]);
    await page.getByRole('button', { name: 'Save' }).click();
    await expectPage(page, `${site.url}/saved?note=my+words`, MEMBER);

    await page.getByRole('link', { name: 'Board' }).click();
    await expectPage(page, `${site.url}/board`, 'This page is not open to you');
  });
});

test.each([
  ['Turbo 8', '<turbo-frame id="part" src="/board" loading="lazy">Before</turbo-frame>'],
  ['htmx 2', '<p id="part" hx-get="/board" hx-trigger="load">Before</p>'],
  ['htmx 4', '<p id="part" hx-get="/board" hx-trigger="load">Before</p>'],
])('with %s, a part that is refused with 403 leaves the page as it is', async (name, part) => {
  const site = await startTwoSites({ serverApi: true }, {}, runBy(name, { part }));
  const { page } = await openChromium();
  await page.addInitScript(
    'navigation.onnavigate = ({ destination }) => (window.leavingFor ??= destination.sameDocument ? undefined : destination.url)',
  );
  const refused = page.waitForResponse(`${site.url}/board`);
  await go(page, `${site.url}/members/with-part`);
  await typePassword(page);
  expect((await refused).status()).toBe(403);
  // Each library marks the element until it has dealt with the answer.
  await page.locator('#part:not([busy], .htmx-request)').waitFor();
  await page.evaluate('document.querySelector("#part").loaded');
  expect(await page.evaluate('window.leavingFor')).toBeUndefined();
  expect([page.url(), await page.textContent('#part')]).toEqual([
    `${site.url}/members/with-part`,
    'Before',
  ]);
});

test.each([
  ['htmx 2', 'hx-select="#main"'],
  ['htmx 4', 'hx-select:inherited="#main"'],
])('with %s and %s on the body, a refused form still gets its notice', async (name, attribute) => {
  const site = await startTwoSites({}, {}, runBy(name, { attribute }));
  const { page } = await openChromium();
  await page.goto(`${site.url}/start`);
  await whenRunning(page, name);
  await page.getByRole('button', { name: 'Save' }).click();
  expect(await page.getByRole('alertdialog').textContent()).toContain('Your form was not sent');
});

test('our scripts run behind a CDN that disables every script that does not opt out', async () => {
  const site = await startTwoSites();
  // A model of Cloudflare's Rocket Loader, whose own loader our policy would block.
  const { end } = ServerResponse.prototype;
  jest.spyOn(ServerResponse.prototype, 'end').mockImplementation(function (body, ...rest) {
    const script = /<script(?![^>]*data-cfasync="false")/g;
    return end.call(this, body?.replace?.(script, '<script type="held"') ?? body, ...rest);
  });
  const { page } = await openChromium();
  await go(page, `${site.url}/news`);
  await expectPage(page, `${site.url}/news`, 'anonymous');
  await page.click('button');
  await expectPage(page, `${site.url}/`, 'anonymous');
});

test("a stylesheet may import another host's", async () => {
  const site = await startTwoSites({ pages: { stylesheetUrl: '/own.css' } }, {}, (app) =>
    app.get('/own.css', (_req, res) => res.type('css').send('@import "https://fonts.test/a.css";')),
  );
  const { page } = await openChromium();
  await page.route('https://fonts.test/a.css', (route) =>
    route.fulfill({ contentType: 'text/css', body: 'h1 { font-family: Imported }' }),
  );
  await page.goto(`${site.url}/auth/password`);
  expect(await page.evaluate('getComputedStyle(document.querySelector("h1")).fontFamily')).toBe(
    'Imported',
  );
});

test.each([
  ['passes requests on', 'fetch(request)'],
  ['makes its own', "fetch(request.url, { headers: { accept: 'text/html' }, redirect: 'manual' })"],
])('a service worker that %s ends on the login page, and returns', async (_name, answer) => {
  const site = await startTwoSites({}, {}, (app) =>
    app.get('/worker.js', (_req, res) =>
      res.type('js').send(`addEventListener('fetch', (event) => {
        const { request } = event;
        if (request.mode === 'navigate' && request.method === 'GET') event.respondWith(${answer});
      });`),
    ),
  );
  const { page } = await openChromium();
  await page.goto(`${site.url}/start`);
  await page.evaluate(
    "navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready).then(() => 0)",
  );
  const first = await go(page, `${site.url}/members/page?a=1`);
  expect(first.fromServiceWorker()).toBe(true);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page?a=1`, MEMBER);
});

test('a download without a session fails, and with one gives the file', async () => {
  const site = await startTwoSites({}, {}, (app) => {
    app.get('/members/receipt', (_req, res) => res.type('pdf').send('the receipt'));
    app.get('/list', (_req, res) =>
      res.send('<a href="/members/receipt" download="r.pdf">Get</a>'),
    );
  });
  const { page } = await openChromium();
  async function download() {
    await page.goto(`${site.url}/list`);
    const started = page.waitForEvent('download');
    await page.click('a');
    return started;
  }
  expect(await (await download()).failure()).not.toBeNull();

  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
  expect(readFileSync(await (await download()).path(), 'utf8')).toBe('the receipt');
});

test('a guarded frame shows a way to sign in, which leaves the frame', async () => {
  const site = await startTwoSites({}, {}, (app) =>
    app.get('/outer', (_req, res) =>
      res.send('<iframe src="/members/part" height="500"></iframe>'),
    ),
  );
  const { page } = await openChromium();
  await page.goto(`${site.url}/outer`);
  await page.frameLocator('iframe').getByRole('link', { name: 'Sign in' }).click();
  await typePassword(page);
  await expectPage(page, `${site.url}/members/part`, MEMBER);
});
