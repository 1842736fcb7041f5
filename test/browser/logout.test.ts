import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { listen } from '../support/servers';
import { MEMBER, startLuminate, TRUSTEE } from '../support/site';
import { LIBRARIES, runBy, whenRunning } from './enhanced-pages';
import {
  expectPage,
  go,
  logInAtLuminate,
  openChromium,
  startTwoSites,
  typePassword,
} from './two-sites';

async function signIn(page, site) {
  await go(page, `${site.url}/members/page`);
  await page.getByLabel('Remember me').check();
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
}

async function expectLoggedOutEverywhere(page, site) {
  await page.goto(`${site.luminate.url}/UserLogin`);
  await page.getByRole('heading', { name: 'Log in' }).waitFor();
  await go(page, `${site.url}/members/page`);
  await page.getByLabel('Password').waitFor();
}

describe.each(['POST', 'GET'])('by %s', (loginTestMethod) => {
  test.each(Object.keys(LIBRARIES))('a Sign out form sent by %s logs out of both', async (name) => {
    const site = await startTwoSites({ loginTestMethod }, {}, runBy(name));
    const { page } = await openChromium();
    await signIn(page, site);
    await whenRunning(page, name);
    const sent = page.waitForRequest(`${site.url}/auth/logout`);
    await page.getByRole('button', { name: 'Sign out' }).click();
    expect((await sent).isNavigationRequest()).toBe(false);
    await expectPage(page, `${site.url}/`, 'anonymous');
    await expectLoggedOutEverywhere(page, site);
  });

  test("Luminate's hop through its other host stalls neither sign-in nor logout", async () => {
    const site = await startTwoSites({ loginTestMethod }, { returnsViaOtherHost: true });
    const { page } = await openChromium();
    await signIn(page, site);
    await page.click('button');
    await expectPage(page, `${site.url}/`, 'anonymous');
    await expectLoggedOutEverywhere(page, site);
  });
});

test('by GET, the logout reaches a SameSite=Lax login', async () => {
  const site = await startTwoSites({ loginTestMethod: 'GET' }, { cookieSameSite: 'Lax' });
  const { page } = await openChromium();
  await signIn(page, site);
  await page.click('button');
  await expectPage(page, `${site.url}/`, 'anonymous');
  await expectLoggedOutEverywhere(page, site);
});

test('a logout that never reached Luminate outlasts a restart and "remember me"', async () => {
  const site = await startTwoSites();
  const first = await openChromium({ thirdPartyCookies: true });
  await signIn(first.page, site);
  await first.page.evaluate("fetch('/auth/logout', { method: 'POST' }).then(({ ok }) => ok)");
  await first.context.close();

  const { page } = await openChromium({ profile: first.profile });
  await go(page, `${site.url}/news`);
  await expectPage(page, `${site.url}/news`, 'anonymous');
  await page.goto(`${site.url}/app`);
  expect(await page.evaluate('luminateSso.check()')).toEqual({ user: null, seenAtLuminate: true });
  await page.click('a');
  await page.getByLabel('Password').waitFor();
  await expectLoggedOutEverywhere(page, site);
});

test('a visitor whom detectLogin greeted is greeted again after a restart', async () => {
  const site = await startTwoSites();
  const first = await openChromium({});
  await first.page.goto(`${site.luminate.url}/UserLogin`);
  await first.page.getByLabel('Remember me').check();
  await typePassword(first.page);
  await first.page.getByText('You are logged in').waitFor();
  await go(first.page, `${site.url}/news`);
  await expectPage(first.page, `${site.url}/news`, MEMBER);
  await first.context.close();

  const { page } = await openChromium({ profile: first.profile });
  await go(page, `${site.url}/news`);
  await expectPage(page, `${site.url}/news`, MEMBER);
});

test("after Back to Luminate's own form, the next person gets their own page", async () => {
  // Over plain HTTP, because Chromium keeps no page for Back from a site with a test certificate.
  const app = express();
  const url = `http://localhost:${await listen(createServer(app))}`;
  const { options } = await startLuminate({ hostname: 'localhost' });
  const sso = luminateSso({ ...options, baseUrl: url, loginPage: 'hosted' });
  app.use(sso, sso.requireLogin(), (req, res) => res.send(`<h1>${req.luminate.user.consId}</h1>`));

  const { page } = await openChromium();
  await signIn(page, { url });
  await page.goBack({ waitUntil: 'commit' });
  await typePassword(page, 'demo-trustee', 'trustee');
  await expectPage(page, `${url}/members/page`, TRUSTEE);
});

test.each([
  ['a press of Continue, where every GET is refused', {}, { refusedVerb: 'every-GET' }],
  ['no press, by GET', { loginTestMethod: 'GET' }, { cookieSameSite: 'Lax' }],
])('without JavaScript, the logout at Luminate takes %s', async (_name, options, switches) => {
  const site = await startTwoSites(options, switches);
  const { page } = await openChromium({ javaScriptEnabled: false });
  await logInAtLuminate(page, site);
  await page.goto(`${site.url}/page`);
  await page.click('button');
  if (!options.loginTestMethod) await page.click('form[method=post][action*=CRConsAPI] button');
  await expectPage(page, `${site.url}/`, 'anonymous');
  await page.goto(`${site.luminate.url}/UserLogin`);
  await page.getByRole('heading', { name: 'Log in' }).waitFor();
});
