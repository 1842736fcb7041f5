import { setTimeout as sleep } from 'node:timers/promises';
import { MEMBER } from '../support/site';
import {
  expectPage,
  go,
  logInAtLuminate,
  openChromium,
  startTwoSites,
  typePassword,
} from './two-sites';

const tripsTo = (site) => site.loginTests().filter(({ parameters }) => parameters.success_redirect);

describe.each(['POST', 'GET'])('by %s, under helmet', (loginTestMethod) => {
  let site;
  beforeEach(async () => {
    site = await startTwoSites({ loginTestMethod });
  });

  test('a wrong password, the right one, and a logout', async () => {
    const { page, context } = await openChromium();
    const violations = [];
    page.on(
      'console',
      (message) =>
        /Content.Security.Policy/i.test(message.text()) && violations.push(message.text()),
    );

    await go(page, `${site.url}/members/page?a=1#part`);
    await typePassword(page, 'wrong');
    expect(await page.getByRole('alert').textContent()).toContain('do not match');
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page?a=1#part`, MEMBER);
    expect(site.loginTests().map(({ verb }) => verb)).toEqual([loginTestMethod]);
    expect(await context.cookies(site.url)).toContainEqual(
      expect.objectContaining({
        name: '__Host-luminate_session',
        httpOnly: true,
        secure: true,
        sameSite: 'Lax',
      }),
    );

    await page.click('button');
    await expectPage(page, `${site.url}/`, 'anonymous');
    await page.click('a');
    await page.getByLabel('Password').waitFor();
    expect(violations).toEqual([]);
  });

  test('first visit: anonymous once, then recognised in a browser that is logged in', async () => {
    const { page, context } = await openChromium();
    await go(page, `${site.url}/news?a=1`);
    await expectPage(page, `${site.url}/news?a=1`, 'anonymous');
    await page.reload();
    expect(tripsTo(site)).toHaveLength(1);

    await context.clearCookies();
    await logInAtLuminate(page, site);
    await go(page, `${site.url}/news`);
    await expectPage(page, `${site.url}/news`, MEMBER);
  });

  test('ten tabs at once', async () => {
    const { page, context } = await openChromium();
    await logInAtLuminate(page, site);
    const tabs = await Promise.all(Array.from({ length: 10 }, () => context.newPage()));
    await Promise.all(
      tabs.map(async (tab, index) => {
        await go(tab, `${site.url}/members/${index}`);
        await expectPage(tab, `${site.url}/members/${index}`, MEMBER);
      }),
    );
    expect(site.events.filter(({ type }) => type === 'error')).toEqual([]);
  });

  test('Back skips the trip to Luminate', async () => {
    const { page } = await openChromium();
    await logInAtLuminate(page, site);
    await page.goto(`${site.url}/start`);
    await page.click('a');
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.goBack();
    expect(page.url()).toBe(`${site.url}/start`);
  });

  test('Back to the login page moves on, and a second Back leaves', async () => {
    const { page } = await openChromium();
    await page.goto(`${site.url}/start`);
    await page.click('a');
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.goBack();
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.goBack();
    expect(page.url()).toBe(`${site.url}/start`);
  });

  test('JavaScript off: public page, sign-in and logout', async () => {
    const { page } = await openChromium({ javaScriptEnabled: false });
    await go(page, `${site.url}/news`);
    await expectPage(page, `${site.url}/news`, 'anonymous');
    await page.click('a');
    if (loginTestMethod === 'POST') await page.getByRole('button', { name: 'Continue' }).click();
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.click('button');
    if (loginTestMethod === 'POST') await page.click('[action*=CRConsAPI] button');
    await expectPage(page, `${site.url}/`, 'anonymous');
    expect(site.luminate.requests.some(({ parameters }) => parameters.method === 'logout')).toBe(
      true,
    );
  });

  test('cookies blocked: the public page, and a page that says why', async () => {
    const { page } = await openChromium({ cookies: false });
    await go(page, `${site.url}/news`);
    await expectPage(page, `${site.url}/news?luminate_checked=1`, 'anonymous');
    await page.click('a');
    await page.getByText('Cookies are needed to sign in').waitFor();
  });

  test.each(['/news/away', '/members/away'])('%s may redirect to another site', async (path) => {
    const { page } = await openChromium();
    await go(page, site.url + path);
    if (path.startsWith('/members')) await typePassword(page);
    await page.getByText('elsewhere', { exact: true }).waitFor();
    expect(page.url()).toBe(`${site.elsewhere}/`);
  });
});

test.each([
  [true, MEMBER],
  [false, 'anonymous'],
])('remember me %s, after the browser was closed: %s', async (remembers, heading) => {
  const site = await startTwoSites();
  const first = await openChromium({});
  await go(first.page, `${site.url}/members/page`);
  await first.page.getByLabel('Remember me').setChecked(remembers);
  await typePassword(first.page);
  await expectPage(first.page, `${site.url}/members/page`, MEMBER);
  await first.context.close();

  const { page } = await openChromium({ profile: first.profile });
  await go(page, `${site.url}/news`);
  await expectPage(page, `${site.url}/news`, heading);
  expect(tripsTo(site)).toHaveLength(2);
});

test.each(['/sign-in', 'hosted'])('loginPage %s', async (loginPage) => {
  const site = await startTwoSites({ loginPage }, { extraRedirect: true });
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
});

test.each([
  ['POST', 'anonymous'],
  ['GET', MEMBER],
])(
  'a SameSite=Lax login at Luminate, asked about by %s, looks like: %s',
  async (loginTestMethod, heading) => {
    const site = await startTwoSites({ loginTestMethod }, { cookieSameSite: 'Lax' });
    const { page } = await openChromium();
    await logInAtLuminate(page, site);
    await go(page, `${site.url}/news`);
    await expectPage(page, `${site.url}/news`, heading);
  },
);

test('the server notices a logout at Luminate', async () => {
  const site = await startTwoSites({ revalidate: { everySeconds: 1 } });
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);

  await page.goto(`${site.luminate.url}/UserLogin?logout=logout`);
  await sleep(1000);
  await go(page, `${site.url}/members/page`);
  await page.getByLabel('Password').waitFor();
  expect(site.events.at(-1)).toEqual({
    type: 'session_ended',
    consId: MEMBER,
    reason: 'luminate_logout',
  });
});

test('a form on another site cannot log the visitor out', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);

  await page.goto(site.elsewhere);
  await page.setContent(
    `<form method="post" action="${site.url}/auth/logout"><button>Win</button></form>`,
  );
  await page.click('button');
  await page.getByText('cross_origin').waitFor();
  await page.goto(site.url);
  await expectPage(page, `${site.url}/`, MEMBER);
});
