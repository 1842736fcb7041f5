import { MEMBER, TRUSTEE } from '../support/site';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

test('a #fragment is kept through Back to a used login page', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  const link = `${site.url}/members/page#part`;
  await go(page, link);
  await typePassword(page);
  await expectPage(page, link, MEMBER);
  await page.evaluate('document.querySelector("h1").textContent = "before Back"');
  await page.goBack({ waitUntil: 'commit' });
  await expectPage(page, link, MEMBER);
});

test('a #fragment is kept through registration', async () => {
  const site = await startTwoSites({ registration: true });
  const { page } = await openChromium();
  const link = `${site.url}/members/page#part$&`;
  await go(page, link);
  await page.getByRole('link', { name: 'Create an account' }).click();
  await page.getByRole('heading', { name: 'Register' }).waitFor();
  await typePassword(page, 'a-password', 'newcomer');
  await expectPage(page, link, '1003');
});

test('a #fragment is kept through Try again and a change of account', async () => {
  const site = await startTwoSites({ serverApi: true }, { outage: 'internal-error' });
  const { page } = await openChromium();
  const link = `${site.url}/board#part`;
  await go(page, link);
  await page.getByText('luminate_error').waitFor();
  site.luminate.set({ outage: 'none' });
  await page.getByRole('link', { name: 'Try again' }).click();
  await typePassword(page);
  await page.getByRole('link', { name: 'Sign out to use another account' }).click();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await typePassword(page, 'demo-trustee', 'trustee');
  await expectPage(page, link, TRUSTEE);
});

test("a #fragment is kept by a guard's own Try again, which asks for the page again", async () => {
  const site = await startTwoSites({ serverApi: true }, { serverIsAllowListed: false });
  const { page } = await openChromium();
  await go(page, `${site.url}/board#part`);
  await typePassword(page, 'demo-trustee', 'trustee');
  await page.getByText('profile_unavailable').waitFor();
  await Promise.all([
    page.waitForResponse(/board/),
    page.getByRole('link', { name: 'Try again' }).click(),
  ]);
  expect(page.url()).toBe(`${site.url}/board#part`);
});
