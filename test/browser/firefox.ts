import puppeteer from 'puppeteer-core';
import { afterTest } from '../support/cleanup';
import { eventually } from '../support/servers';
import { findProgram, HOSTS } from './two-sites';

export async function openFirefox(preferences = {}) {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: findProgram('firefox-esr', 'firefox'),
    acceptInsecureCerts: true,
    extraPrefsFirefox: {
      'network.dns.localDomains': HOSTS.join(),
      // Firefox's own background calls stay on this machine too.
      'network.dns.forceResolve': '127.0.0.1',
      'network.proxy.type': 0,
      ...preferences,
    },
  });
  afterTest(() => browser.close());
  return { browser, page: await browser.newPage() };
}

export function expectHeading(page, text) {
  const heading = 'document.readyState === "complete" && document.querySelector("h1").textContent';
  return eventually(async () => expect(await page.evaluate(heading)).toBe(text));
}

export async function signInByKeyboard(page) {
  await expectHeading(page, 'Sign in');
  await page.type('#user_name', 'member');
  await page.type('#password', 'demo-member');
  await page.click('button');
}
