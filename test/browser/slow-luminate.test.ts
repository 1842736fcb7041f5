import { eventually } from '../support/servers';
import { MEMBER } from '../support/site';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

const pages = { contactUrl: '/contact' };

/** Playwright cannot look into a page that is being left, so the page reports what it shows. */
async function openWatched() {
  const { page, context } = await openChromium({});
  const shown = [];
  await context.exposeFunction('noteShown', (one) => shown.push(one));
  await context.addInitScript(`new MutationObserver(() => noteShown({
    alert: document.querySelector('[role=alert]')?.textContent ?? '',
    links: Array.from(document.querySelectorAll('[role=alert] a'), (a) => a.pathname),
    forms: document.forms.length,
  })).observe(document, { childList: true, subtree: true })`);

  async function holdLuminate() {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await context.route('**/CRConsAPI*', (route) => held.then(() => route.continue()), {
      times: 1,
    });
    return release;
  }
  const expectNotice = (words) =>
    eventually(
      () =>
        expect(shown.at(-1)).toEqual({
          alert: expect.stringContaining(words),
          links: ['/', '/contact'],
          forms: 1,
        }),
      20_000,
    );
  return { page, shown, holdLuminate, expectNotice };
}

test('a trip, a password and a sign-out each say that Luminate is slow, and still finish', async () => {
  const site = await startTwoSites({ pages });
  const { page, holdLuminate, expectNotice } = await openWatched();

  let release = await holdLuminate();
  await go(page, `${site.url}/members/page`);
  await expectNotice('slow to answer');
  release();
  await page.fill('#user_name', 'member');
  await page.fill('#password', 'demo-member');

  release = await holdLuminate();
  await page.evaluate('void setTimeout(() => document.forms[0].requestSubmit())');
  await expectNotice('slow to answer');
  release();
  await expectPage(page, `${site.url}/members/page`, MEMBER);

  release = await holdLuminate();
  await page.evaluate('void setTimeout(() => document.forms[0].requestSubmit())');
  await expectNotice('You are signed out of this site. Your supporter account may still be open');
  release();
  await expectPage(page, `${site.url}/`, 'anonymous');
}, 90_000);

test.each(['POST', 'GET'])(
  "by %s, a slow page of the app's own after a sign-out is no outage",
  async (loginTestMethod) => {
    const slowly = (_req, _res, next) => setTimeout(next, 12_000);
    const site = await startTwoSites({ pages, loginTestMethod }, {}, (app) =>
      app.get('/bye', slowly),
    );
    const { page, shown } = await openWatched();
    await go(page, `${site.url}/members/page`);
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.goto(`${site.url}/auth/logout?returnTo=/bye`);
    await page.evaluate('void setTimeout(() => document.forms[0].requestSubmit())');
    await expectPage(page, `${site.url}/bye`, 'anonymous');
    const alerts = shown.map(({ alert }) => alert).join();
    expect(alerts).toContain('still loading, please stay here');
    expect(alerts).not.toContain('slow to answer');
  },
);

test('a reload finishes a sign-out that has stalled', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
  await page.goto(`${site.url}/auth/logout?returnTo=/bye`);
  // A 204 leaves the relay page where it is, as Stop does.
  await page.route('**/CRConsAPI', (route) => route.fulfill({ status: 204 }), { times: 1 });
  await Promise.all([
    page.waitForResponse('**/CRConsAPI'),
    page.click('button', { noWaitAfter: true }),
  ]);
  await page.getByText('Signing you out').waitFor();
  await page.evaluate('void setTimeout(() => location.reload())');
  await expectPage(page, `${site.url}/bye`, 'anonymous');
});
