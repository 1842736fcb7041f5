import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import puppeteer from 'puppeteer-core';
import { afterTest } from '../support/cleanup';
import { eventually } from '../support/servers';
import { findProgram, HOSTS } from './two-sites';

export function launchFirefox(preferences = {}, options = {}) {
  return puppeteer.launch({
    ...options,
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
}

export async function openFirefox(preferences?, options?) {
  const browser = await launchFirefox(preferences, options);
  afterTest(() => browser.close());
  return { browser, page: await browser.newPage() };
}

/** Firefox in a window on a virtual display, where real keys can answer its own questions. */
export async function openFirefoxWindow(preferences = {}) {
  const display = spawn(findProgram('Xvfb'), ['-displayfd', '1', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  afterTest(() => display.kill());
  const env = { ...process.env, DISPLAY: `:${String(await once(display.stdout, 'data')).trim()}` };
  // With no window manager, keys go to the window under the pointer.
  const pressKey = (key) =>
    execFileSync(findProgram('xdotool'), ['mousemove', '300', '300', 'key', key], { env });
  return { ...(await openFirefox(preferences, { headless: false, env })), pressKey };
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
