import { siteVariables, spawnCli } from '../support/doctor';
import { MEMBER, startLuminate } from '../support/site';
import {
  expectPage,
  go,
  makeCertificate,
  openChromium,
  startTwoSites,
  typePassword,
} from './two-sites';

async function doctorOn(switches) {
  const { tls, certPath } = makeCertificate();
  const env = {
    NODE_EXTRA_CA_CERTS: certPath,
    ...siteVariables(await startLuminate({ tls, ...switches })),
    LUMINATE_TEST_USER_NAME: 'member',
    LUMINATE_TEST_PASSWORD: 'demo-member',
  };
  const { stdout } = await spawnCli(['doctor', '--json'], env);
  return JSON.parse(stdout);
}

// Here because it needs HTTPS. redirects.test.ts shows in Chromium why the advice is right.
test.each([
  ['None', 'pass', 'POST'],
  ['Lax', 'warn', 'GET'],
])(
  'for a SameSite=%s login cookie the doctor says %s, and picks %s',
  async (cookieSameSite, status, loginTestMethod) => {
    const report = await doctorOn({ cookieSameSite });
    expect(report.checks).toContainEqual(expect.objectContaining({ name: 'cookies', status }));
    expect(report).toMatchObject({ ok: true, options: { loginTestMethod } });
  },
);

test.each([
  ['none', false],
  ['GET', true],
])(
  'with a Lax cookie and the refused verb %s, Chromium meets the sign-out that the doctor foretells',
  async (refusedVerb, staysLoggedIn) => {
    const switches = { cookieSameSite: 'Lax', refusedVerb };
    const { options, verdict } = await doctorOn(switches);
    expect(verdict.includes('leaves the visitor logged in at Luminate')).toBe(staysLoggedIn);

    const site = await startTwoSites(options, switches);
    const { page } = await openChromium();
    await go(page, `${site.url}/members/page`);
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.click('button');
    await expectPage(page, `${site.url}/`, 'anonymous');
    await page.goto(`${site.luminate.url}/UserLogin`);
    expect(await page.textContent('h1')).toBe(staysLoggedIn ? 'You are logged in' : 'Log in');
  },
);
