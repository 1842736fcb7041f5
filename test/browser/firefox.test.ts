import puppeteer from 'puppeteer-core';
import { afterTest } from '../support/cleanup';
import { eventually } from '../support/servers';
import { MEMBER } from '../support/site';
import { findProgram, HOSTS, startTwoSites } from './two-sites';

test.each(['POST', 'GET'])(
  'Firefox signs in by %s, is recognised, and logs out',
  async (loginTestMethod) => {
    const site = await startTwoSites({ loginTestMethod });
    const browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: findProgram('firefox-esr', 'firefox'),
      acceptInsecureCerts: true,
      extraPrefsFirefox: {
        'network.dns.localDomains': HOSTS.join(),
        // Firefox's own background calls stay on this machine too.
        'network.dns.forceResolve': '127.0.0.1',
        'network.proxy.type': 0,
      },
    });
    afterTest(() => browser.close());
    const page = await browser.newPage();
    const go = (path) => page.evaluate(`location.assign('${site.url}${path}')`);
    const expectHeading = (text) =>
      eventually(async () =>
        expect(
          await page.evaluate(
            'document.readyState === "complete" && document.querySelector("h1").textContent',
          ),
        ).toBe(text),
      );

    await go('/members/page?a=1');
    await expectHeading('Sign in');
    await page.type('#user_name', 'member');
    await page.type('#password', 'demo-member');
    await page.click('button');
    await expectHeading(MEMBER);
    expect(await page.evaluate('location.href')).toBe(`${site.url}/members/page?a=1`);

    await site.sso.revokeSessions(MEMBER);
    await go('/news');
    await eventually(async () => expect(await page.evaluate('location.pathname')).toBe('/news'));
    await expectHeading(MEMBER);
    expect(site.events.filter(({ type }) => type === 'login')).toHaveLength(2);

    await page.click('button');
    await expectHeading('anonymous');
  },
);
