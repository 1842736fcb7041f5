import express from 'express';
import { inspect } from './inspect';
import { go, openChromium, startTwoSites, typePassword } from './two-sites';

const SIZES = {
  zoomed: { width: 180, height: 320 },
  phone: { width: 320, height: 568 },
  desktop: { width: 1200, height: 800 },
};
// One dark colour and two that are hard to read on white or on black.
// Each language is seen at the smallest size and at one other, and each colour in both schemes.
const LOOKS = [
  ['en_CA', '#17634b', { zoomed: 'dark', desktop: 'light' }],
  ['fr_CA', '#f6c400', { zoomed: 'light', phone: 'dark' }],
  ['es_US', '#2a0a5e', { zoomed: 'light', desktop: 'dark' }],
];

test.each(LOOKS)(
  'in %s and %s, every built-in page is sound as %j',
  async (locale, color, views) => {
    const pages = {
      siteName: 'Example River Trust',
      logoUrl: '/logo.svg',
      color,
      logoShowsName: locale === 'es_US',
      contactUrl: 'mailto:help@example.org',
    };
    const options = {
      pages,
      locales: [locale],
      registration: true,
      serverApi: true,
      onAttempt() {},
    };
    const site = await startTwoSites(options, {}, (app) => {
      app.use(express.static('example-app/public', { index: false }));
      app.all('/members/file', (_req, res) => res.attachment('file.csv').end('a,b'));
      app.get('/write', ({ query: { to = '/members/file' } }, res) =>
        res.send(`<form method="post" action="${to}"><button>Send</button></form>`),
      );
    });
    const { page } = await openChromium();
    const refusedByPolicy = [];
    page.on('console', (m) => /Content.Security/i.test(m.text()) && refusedByPolicy.push(m.text()));

    async function look(name, selector) {
      await page.locator(selector).first().waitFor();
      for (const [device, colorScheme] of Object.entries(views)) {
        await page.setViewportSize(SIZES[device]);
        await page.emulateMedia({ colorScheme });
        await inspect(page, `${locale}-${device}-${colorScheme}-${name}`);
      }
    }

    await page.goto(`${site.url}/write`);
    await page.click('button');
    await look('unsent', '#send');
    await page.goto(site.elsewhere);
    await page.setContent(
      `<form method="post" action="${site.url}/members"><button>Go</button></form>`,
    );
    await page.click('button');
    await look('sign-in-first', 'code');
    await page.goto(`${site.url}/auth/callback`);
    await look('error', 'code');
    await go(page, `${site.url}/auth/login?for=form`);
    await look('login', '#password');
    await typePassword(page, 'wrong');
    await look('login-wrong', '#problem');
    for (const [device, size] of Object.entries(SIZES)) {
      await page.setViewportSize(size);
      await page.evaluate('document.getElementById("problem").remove()');
      await typePassword(page, 'wrong');
      await page.locator('#problem').waitFor();
      await page.waitForLoadState();
      const { y, height } = await page.locator('#problem').boundingBox();
      await page.screenshot({ path: `reports/screenshots/${locale}-${device}-error-in-view.png` });
      expect([device, y > -1, y + height < size.height + 1]).toEqual([device, true, true]);
    }
    await typePassword(page);
    await page.waitForURL(/for=form/);
    await look('signed-in', 'h1');
    await page.context().clearCookies({ name: '__Host-luminate_session' });
    await page.goto(`${site.url}/write`);
    await page.click('button');
    const other = await page.context().newPage();
    await go(other, `${site.url}/members/page`);
    await other.getByText('1001').waitFor();
    await other.close();
    await page.evaluate('dispatchEvent(new Event("focus"))');
    await look('unsent-signed-in', '#signed-in-now');
    await page.click('#send');
    await look('sending', '#sending');
    await site.sso.revokeSessions('1001');
    await go(page, `${site.url}/members/file`);
    await look('download', '[role=alert]');
    await page.goto(`${site.url}/board`);
    await look('forbidden', 'code');
    await page.goto(`${site.url}/write?to=/board`);
    await page.click('button');
    await look('unsent-turned-away', '#turned-away');
    await page.evaluate('document.getElementById("maybe-sent").hidden = false');
    await look('maybe-sent', '#maybe-sent');
    await page.goto(`${site.url}/auth/logout`);
    await look('logout', 'button');
    site.luminate.set({ logout: 'error' });
    await page.click('button');
    await page.waitForURL(/logged-out/);
    await look('unconfirmed', 'a.button');
    await page.goto(`${site.url}/auth/logout`);
    await page.addInitScript('HTMLFormElement.prototype.submit = () => {}');
    await page.click('button');
    await look('relay', '.relay h1');
    await look('slow', '#slow');
    expect(refusedByPolicy).toEqual([]);
  },
  300_000,
);
