// What Turbo and htmx show when a guard refuses a form that they have sent.
import express from 'express';
import helmet from 'helmet';
import { eventually } from '../support/servers';
import { MEMBER, TRUSTEE } from '../support/site';
import { LIBRARIES, runBy, whenRunning } from './enhanced-pages';
import {
  expectPage,
  go,
  logInAtLuminate,
  openChromium,
  startTwoSites,
  typePassword,
} from './two-sites';

/** Its answer replaces only a part of the page, so the library itself removes no notice. */
const formTo = (
  path,
) => `<form method="post" action="${path}" hx-post="${path}" hx-target="#result" hx-push-url="false">
  <button>Store</button></form><p id="result"></p>`;

describe.each(Object.keys(LIBRARIES))('on a page run by %s', (name) => {
  async function open(path, policy?) {
    const site = await startTwoSites({ serverApi: true }, {}, (app) => {
      if (policy) app.get('/start', helmet.contentSecurityPolicy({ directives: policy }));
      app.post(path, express.urlencoded(), ({ luminate, headers }, res) => {
        const saved = `Saved by ${luminate.user.consId}`;
        if (headers['hx-request']) return res.send(saved);
        res.type('text/vnd.turbo-stream.html');
        res.send(
          `<turbo-stream action="update" target="result"><template>${saved}</template></turbo-stream>`,
        );
      });
      runBy(name, { part: formTo(path) })(app);
    });
    const { page, context } = await openChromium();
    const notice = page.getByRole('alertdialog');
    const show = async () => {
      await page.goto(`${site.url}/start`);
      await whenRunning(page, name);
    };
    // A real click would make the browser close a notice by itself. A key could land on the notice's
    // own button, to which htmx 2 moves the focus a moment after it appears.
    const store = () => page.getByRole('button', { name: 'Store' }).dispatchEvent('click');
    async function follow(link) {
      const opened = context.waitForEvent('page');
      await notice.getByRole('link', { name: link }).click();
      return opened;
    }
    const comeBack = () => page.evaluate('dispatchEvent(new Event("focus"))');
    return { site, page, notice, show, store, follow, comeBack };
  }

  test('there is one notice at most, it says who has signed in, and it goes with the save', async () => {
    const { site, page, notice, show, store, follow, comeBack } = await open('/members/part');
    await logInAtLuminate(page, site, 'demo-trustee', 'trustee');
    await show();
    for (let count = 0; count < 3; count++) {
      await Promise.all([page.waitForResponse(/members\/part/), store()]);
      // Our script takes this attribute away when it has run.
      await page.locator('dialog:not([closedby])').getByText('sign in first').waitFor();
    }
    expect(await page.locator('dialog').count()).toBe(1);

    // Luminate signs in whoever it has, with no password.
    const tab = await follow('Sign in in a new tab');
    await tab.getByText('Demo Trustee').waitFor();
    await comeBack();
    await notice.getByText('Demo Trustee').waitFor();
    expect(await notice.innerText()).not.toContain('sign in first');

    await tab.getByRole('link', { name: 'another account' }).click();
    await tab.getByRole('button', { name: 'Sign out' }).click();
    await typePassword(tab);
    await tab.getByText('Demo Member').waitFor();
    await store();
    await page.getByText(`Saved by ${MEMBER}`).waitFor();
    expect(await page.locator('dialog').count()).toBe(0);
  });

  test('a form that is sent twice before our script has loaded keeps the later notice', async () => {
    const { page, notice, show, store } = await open('/members/part');
    let letScriptThrough;
    const isLetThrough = new Promise((resolve) => (letScriptThrough = resolve));
    await page.route(/client\.js/, (route) => isLetThrough.then(() => route.continue()));
    await show();
    await store();
    await notice.evaluate((dialog) => dialog.classList.add('earlier'));
    await store();
    await page.locator('dialog:not(.earlier)').waitFor();

    letScriptThrough();
    await page.locator('dialog:not(.earlier):not([closedby])').waitFor();
    expect(await page.locator('dialog').count()).toBe(1);
  });

  test('a form from the wrong account waits while the visitor changes account', async () => {
    const { site, page, notice, show, store, follow, comeBack } = await open('/board');
    await go(page, `${site.url}/members/page`);
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await show();
    await store();
    await notice.getByText('Demo Member').waitFor();
    await page.setViewportSize({ width: 180, height: 320 });
    await page.screenshot({ path: `reports/screenshots/notice-${name}.png` });
    const tab = await follow('another account');
    await tab.getByRole('button', { name: 'Sign out' }).click();
    await typePassword(tab, 'demo-trustee', 'trustee');
    await tab.getByText('Demo Trustee').waitFor();
    await comeBack();
    await notice.getByText('Demo Trustee').waitFor();
    expect(await notice.innerText()).not.toMatch(/not in a group|Demo Member/);
    await store();
    await page.getByText(`Saved by ${TRUSTEE}`).waitFor();
  });

  test('the notice can be used when the form is in a modal dialog', async () => {
    const { page, notice, show, store, follow } = await open('/members/part');
    await show();
    await page.evaluate(`const modal = document.body.appendChild(document.createElement('dialog'));
      modal.append(document.querySelector('[action="/members/part"]'));
      modal.showModal();`);
    await store();
    await typePassword(await follow('Sign in in a new tab'));
    await eventually(async () => {
      await page.evaluate('dispatchEvent(new Event("focus"))');
      expect(await notice.innerText()).toContain('Demo Member');
    });
    await notice.getByRole('button', { name: 'Close' }).click();
    await page.getByRole('button', { name: 'Store' }).click();
    await page.getByText(`Saved by ${MEMBER}`).waitFor();
  });

  test("if the app's CSP blocks our script, a click on the page still closes the notice", async () => {
    const policy = { scriptSrc: [(req) => `https://${req.host}/library.js`] };
    const { page, notice, show, store } = await open('/members/part', policy);
    await show();
    await store();
    await notice.waitFor();
    await page.mouse.click(5, 500);
    await eventually(async () => expect(await notice.count()).toBe(0));
  });
});

test.each(['htmx 2', 'htmx 4'])(
  "with %s, a button's notice outlasts a poll and a click, and goes with its next press",
  async (name) => {
    const part = `<button hx-post="/members/like" hx-swap="none" style="margin-top: 30rem">Like</button>
    <p hx-post="/ping" hx-trigger="every 200ms" hx-swap="none"></p>`;
    const site = await startTwoSites({}, {}, runBy(name, { part }));
    const { page, context } = await openChromium();
    await page.goto(`${site.url}/start`);
    await whenRunning(page, name);
    await page.getByRole('button', { name: 'Like' }).click();
    await page.locator('dialog:not([closedby])').waitFor();
    await page.mouse.click(5, 700);
    for (let polls = 0; polls < 2; polls++) await page.waitForResponse(/ping/);
    expect(await page.getByRole('alertdialog').count()).toBe(1);

    const [cookie, value] = (await site.luminate.cookieFor(site.app, MEMBER)).split('=');
    await context.addCookies([{ name: cookie, value, url: site.url }]);
    await page.getByRole('button', { name: 'Like' }).click();
    await page.locator('dialog').waitFor({ state: 'detached' });
  },
);
