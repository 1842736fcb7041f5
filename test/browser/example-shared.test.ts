// People copy the example, so it must leave nothing for the next person at the browser.
import { setTimeout as sleep } from 'node:timers/promises';
import { siteVariables } from '../support/doctor';
import { startExample } from '../support/processes';
import { eventually, freePort } from '../support/servers';
import { startLuminate } from '../support/site';
import { CACHING_BROWSERS } from './caching-browsers';
import { go, openChromium, typePassword } from './two-sites';

async function start(change = () => {}) {
  const PORT = await freePort();
  const url = `http://localhost:${PORT}`;
  const luminate = await startLuminate({ hostname: 'localhost', allowedOrigins: [url] });
  change(luminate);
  await startExample({
    PORT,
    ...siteVariables(luminate),
    LUMINATE_SESSION_SECRET: luminate.options.sessionSecret,
    LUMINATE_BASE_URL: url,
    LUMINATE_SERVER_LOGIN_NAME: luminate.serverApi.loginName,
    LUMINATE_SERVER_PASSWORD: luminate.serverApi.loginPassword,
  });
  return { url, luminate };
}

test("Back gives the next person none of the last one's reports, sent or unsent", async () => {
  const { url } = await start();
  const { page } = await openChromium();
  await go(page, `${url}/members`);
  await typePassword(page);
  await page.fill('textarea', 'A sent heron');
  await page.getByRole('button', { name: 'Send' }).click();
  await page.getByText('A sent heron').waitFor();
  await page.getByRole('link', { name: 'Members', exact: true }).click();
  await page.fill('textarea', 'An unsent heron');
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByText('Welcome, visitor').waitFor();
  await page.getByRole('link', { name: 'Sign in' }).click();
  await typePassword(page, 'demo-trustee', 'trustee');
  await page.getByText('Welcome back').waitFor();

  const { currentIndex, entries } = await (
    await page.context().newCDPSession(page)
  ).send('Page.getNavigationHistory');
  const members = entries.flatMap((entry, index) =>
    entry.url.includes('/members') ? [index] : [],
  );
  expect(members).toHaveLength(3);
  let position = currentIndex;
  for (const index of members.reverse()) {
    await Promise.all([
      page.waitForEvent('load'),
      page.evaluate(`history.go(${index - position})`),
    ]);
    position = index;
    await page.getByText('Thank you, Demo Trustee').waitFor();
    await sleep(300);
    expect(await page.inputValue('textarea')).toBe('');
  }
});

test('the live page drops its greeting as it is left, and greets again after Back', async () => {
  const { url, luminate } = await start();
  const { page, read } = await CACHING_BROWSERS.Chromium();
  const expectStatus = (words) =>
    eventually(async () =>
      expect(await read('document.getElementById("status")?.textContent')).toMatch(words),
    );
  await page.goto(`${url}/live`);
  await expectStatus('Nobody');
  await page.evaluate(`document.cookie = '${await luminate.cookieFor(url, '1001')}; Path=/'`);
  await expectStatus('Hello, Demo');
  await read(
    'addEventListener("pageshow", () => (window.restored = document.getElementById("status").textContent))',
  );
  await page.goto(`${url}/robots.txt`);
  await read('history.back()');
  await eventually(async () => expect(await read('window.restored')).toMatch('Checking'));
  await expectStatus('Hello, Demo');
});

test('a long surname wraps on a narrow screen', async () => {
  const { url } = await start(
    ({ people }) => (people[0].lastName = 'Wolfeschlegelsteinhausenbergerdorff'),
  );
  const { page } = await openChromium();
  await go(page, `${url}/members`);
  await typePassword(page);
  for (const path of ['/members', '/', '/live', '/board']) {
    await page.getByText('Wolfeschlegel').first().waitFor();
    await page.goto(url + path);
    await page.getByText('Wolfeschlegel').first().waitFor();
    for (const width of [180, 320]) {
      await page.setViewportSize({ width, height: 320 });
      expect([path, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([
        path,
        width,
      ]);
    }
  }
});
