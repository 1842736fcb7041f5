import { MEMBER } from '../support/site';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

test('the user name survives a wrong password, and reaches no URL and no request of ours', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  const seen = [];
  page.on('request', (request) => {
    seen.push(request.url(), request.url().startsWith(site.url) ? request.postData() : '');
  });
  await go(page, `${site.url}/members/page`);
  await page.getByLabel('Remember me').check();
  await typePassword(page, 'wrong', 'trustee');
  await page.getByRole('alert').waitFor();
  await page.waitForLoadState();

  expect(await page.inputValue('#user_name')).toBe('trustee');
  expect(await page.isChecked('#remember_me')).toBe(true);
  await page.keyboard.type('demo-trustee\n');
  await expectPage(page, `${site.url}/members/page`, '1002');
  expect(seen.join()).not.toContain('trustee');

  await page.click('button');
  await expectPage(page, `${site.url}/`, 'anonymous');
  await page.click('a');
  expect(await page.inputValue('#user_name')).toBe('');
});

test('space around the user name is dropped, and a password is sent as it was typed', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page, 'demo-member ', ' member\u00a0 ');
  await page.getByRole('alert').waitFor();
  await page.waitForLoadState();
  expect(await page.inputValue('#user_name')).toBe('member');
  expect(site.luminate.requests.at(-1).parameters).toMatchObject({
    user_name: 'member',
    password: 'demo-member ',
  });
});

test('the password can be shown and hidden, and Enter still submits', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  for (const [name, type] of [
    ['Show password', 'text'],
    ['Hide password', 'password'],
    ['Show password', 'text'],
  ]) {
    await page.getByRole('button', { name }).click();
    expect(await page.getAttribute('#password', 'type')).toBe(type);
  }
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
});

test('without JavaScript no dead control is shown, and a newcomer can register', async () => {
  const site = await startTwoSites({ registration: true, loginTestMethod: 'GET' });
  const { page } = await openChromium({ javaScriptEnabled: false });
  await go(page, `${site.url}/members/page`);
  await page.getByLabel('Password').waitFor();
  expect(await page.getByRole('button').count()).toBe(1);
  await page.getByRole('link', { name: 'Create an account' }).click();
  await page.getByRole('heading', { name: 'Register' }).waitFor();
  await typePassword(page, 'a-password', 'newcomer');
  await expectPage(page, `${site.url}/members/page`, '1003');
});

test('the relay page is blank for its first second', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  await page.addInitScript('HTMLFormElement.prototype.submit = () => {}');
  // The animation is held and moved by hand, so that nothing here depends on speed.
  await page.addInitScript(
    "addEventListener('DOMContentLoaded', () => (window.wait = document.getAnimations()[0]).pause())",
  );
  await page.goto(`${site.url}/members/page`);
  for (const [ms, isVisible] of [
    [0, false],
    [990, false],
    [1010, true],
  ]) {
    await page.evaluate(`wait.currentTime = ${ms}`);
    expect(await page.locator('h1').isVisible()).toBe(isVisible);
  }
});

test.each([
  ['fr', 'fr_CA'],
  ['de', 'en_CA'],
])('on a page in %s, the browser script sends %s', async (lang, locale) => {
  const site = await startTwoSites({ locales: ['en_CA', 'fr_CA'] });
  const { page } = await openChromium();
  await page.goto(`${site.url}/app`);
  await page.evaluate(`document.documentElement.lang = '${lang}'; luminateSso.check()`);
  expect(site.loginTests()).toMatchObject([{ parameters: { s_locale: locale } }]);
});

test('a login page that comes to the front offers its own page, once another tab has signed in', async () => {
  const site = await startTwoSites({ serverApi: true });
  const { page, context } = await openChromium();
  const other = await context.newPage();
  await go(other, `${site.url}/members/second#part`);
  await typePassword(other, 'wrong');
  await other.getByText('do not match').waitFor();
  await go(page, `${site.url}/members/first`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/first`, MEMBER);

  // Headless tabs never lose the focus, so the page is told that it is back.
  await other.evaluate('dispatchEvent(new Event("focus"))');
  await other.getByText('Demo Member').waitFor();
  expect(await other.locator('#password').isVisible()).toBe(true);
  await other.getByRole('link', { name: 'Go on to your page' }).click();
  await expectPage(other, `${site.url}/members/second#part`, MEMBER);
});
