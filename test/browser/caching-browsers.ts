// These browsers have their real Back/forward cache. Playwright turns Chromium's off, so Puppeteer
// drives both. A site must be on plain HTTP, because Chromium caches no page with a test certificate.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterTest } from '../support/cleanup';
import { launchFirefox } from './firefox';
import { findProgram, ONLY_LOOPBACK } from './two-sites';

const browsers = {};
const downloads = mkdtempSync(join(tmpdir(), 'luminate-sso-'));
afterAll(async () => {
  for (const browser of Object.values(browsers)) await browser.close();
  rmSync(downloads, { recursive: true, force: true });
});

/** The tests of a file share each browser, and each has cookies, a cache and tabs of its own. */
async function newTab(browser, options?) {
  const context = await browser.createBrowserContext(options);
  afterTest(() => context.close());
  return context.newPage();
}

export const CACHING_BROWSERS = {
  async Chromium() {
    browsers.chromium ??= await puppeteer.launch({
      executablePath: findProgram('chromium', 'chromium-browser'),
      args: ['--no-sandbox', ...ONLY_LOOPBACK],
    });
    const page = await newTab(browsers.chromium, {
      downloadBehavior: { policy: 'allow', downloadPath: downloads },
    });
    // Puppeteer's `evaluate` counts as a press. One that lands on the relay page as it loads would
    // keep that page in the history, so pages are read without it.
    const devtools = await page.createCDPSession();
    const read = async (expression) =>
      (await devtools.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
    return { page, read };
  },
  async Firefox() {
    browsers.firefox ??= await launchFirefox({
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
    });
    const page = await newTab(browsers.firefox);
    return { page, read: (expression) => page.evaluate(expression) };
  },
};
