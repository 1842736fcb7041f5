import { readFileSync } from 'node:fs';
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
  await expectPage(page, `${site.url}/`, MEMBER);
});
