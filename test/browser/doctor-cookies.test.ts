import { siteVariables, spawnCli } from '../support/doctor';
import { runSnippet } from '../support/manual';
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

test.each(['none', 'proof'])(
  'with a Lax cookie, no GET and %s left unfilled, the task and the options name the bridge page',
  async (unfilledPlaceholders) => {
    const switches = { cookieSameSite: 'Lax', refusedVerb: 'GET', unfilledPlaceholders };
    const { options, verdict, administrator, ...report } = await doctorOn(switches);
    const { bridgePage } = options;
    const meanwhile = runSnippet(`return ${/luminateSso(\(.*\))/.exec(verdict)[1]}`, {});
    expect(administrator.tasks[0]).toContain(`make a page named ${bridgePage}`);
    expect(report).toMatchObject({ ok: true, signInShown: false });
    expect(verdict).toMatch(
      /^Have the bridge page pasted first.*Until then.*does not reach Luminate/,
    );

    const site = await startTwoSites(meanwhile, switches);
    const { page } = await openChromium();
    await go(page, `${site.url}/members/page`);
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.click('button');
    await expectPage(page, `${site.url}/`, 'anonymous');
    await page.goto(`${site.luminate.url}/UserLogin`);
    expect(await page.textContent('h1')).toBe('You are logged in');
  },
);
