// These browsers have their real Back/forward cache. Playwright turns Chromium's off, so Puppeteer
// drives both. A site must be on plain HTTP, because Chromium caches no page with a test certificate.
import puppeteer from 'puppeteer-core';
import { afterTest } from '../support/cleanup';
import { scratchFolder } from '../support/scratch';
import { openFirefox } from './firefox';
import { findProgram, ONLY_LOOPBACK } from './two-sites';

export const CACHING_BROWSERS = {
  async Chromium() {
    const browser = await puppeteer.launch({
      executablePath: findProgram('chromium', 'chromium-browser'),
      args: ['--no-sandbox', ...ONLY_LOOPBACK],
      downloadBehavior: { policy: 'allow', downloadPath: scratchFolder() },
    });
    afterTest(() => browser.close());
    const page = await browser.newPage();
    // Puppeteer's `evaluate` counts as a press. One that lands on the relay page as it loads would
    // keep that page in the history, so pages are read without it.
    const devtools = await page.createCDPSession();
    const read = async (expression) =>
      (await devtools.send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
    return { page, read };
  },
  async Firefox() {
    const saves = { 'browser.download.folderList': 2, 'browser.download.dir': scratchFolder() };
    const { page } = await openFirefox(saves);
    return { page, read: (expression) => page.evaluate(expression) };
  },
};
