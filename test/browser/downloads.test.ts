import { once } from 'node:events';
import { readFileSync } from 'node:fs';

import { eventually } from '../support/servers';
import { MEMBER } from '../support/site';
import { BROWSERS } from './engines';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

const SIGNED_IN = {
  en_CA: 'You are signed in',
  fr_CA: 'Connexion réussie',
  es_US: 'Ha iniciado sesión',
};
const WHAT_SHOWS = `({
  heading: document.querySelector('h1').textContent,
  announced: document.querySelector('[role=alert] h1') === document.activeElement,
  fields: document.querySelectorAll('form, input').length,
  wayOn: document.querySelector('a')?.pathname,
})`;
const ending = (heading) => ({ heading, announced: true, fields: 0, wayOn: '/' });

/** The file is held back until `release`, as a slow one is. */
async function startSiteWithFile(options = {}, switches = {}, host?) {
  const file = { looks: 0, sent: 0, cancelled: 0, gate: undefined, release: undefined };
  file.hold = () => (file.gate = new Promise((resolve) => (file.release = resolve)));
  const routes = (app) =>
    app.get(['/members/budget.xlsx', '/news/budget.xlsx'], async (_req, res) => {
      void once(res, 'close').then(() => file[res.writableFinished ? 'sent' : 'cancelled']++);
      await file.gate;
      res.attachment('budget.xlsx').end('figures');
    });
  const site = await startTwoSites(options, switches, routes, host);
  site.front.get('/auth/session', (_req, _res, next) => (file.looks++, next()));
  return { ...site, file };
}

test.each(Object.keys(BROWSERS))(
  'in %s, a sign-in that ends in a download says so, in each language, and cancels no slow file',
  async (name) => {
    const locales = Object.keys(SIGNED_IN);
    const site = await startSiteWithFile({ locales }, { hostname: 'localhost' }, 'localhost');
    const tab = await BROWSERS[name]();
    const expectShown = (expected) =>
      eventually(async () => expect(await tab.evaluate(WHAT_SHOWS)).toMatchObject(expected));

    for (const [index, [locale, heading]] of Object.entries(SIGNED_IN).entries()) {
      const link = `${site.url}/auth/login?locale=${locale}&returnTo=/members/budget.xlsx`;
      const follow = () => tab.evaluate(`void setTimeout(() => location.assign('${link}'))`);
      site.luminate.logOut(MEMBER);
      await site.sso.revokeSessions(MEMBER);
      site.file.hold();
      await follow();
      await expectShown({ fields: 12 });
      await tab.type('#user_name', 'member');
      await tab.type('#password', 'demo-member');
      await tab.click('button');
      // The first file is held until the page has looked whether its trip is over. WebKit runs no
      // timer on a page that it is leaving, so there it looks only once the file has begun.
      if (index === 0 && name !== 'WebKit') {
        await eventually(() => expect(site.file.looks).toBeGreaterThan(0));
      }
      site.file.release();
      await expectShown(ending(heading));

      // Luminate now knows the visitor, so the same link needs no password.
      await site.sso.revokeSessions(MEMBER);
      await follow();
      await eventually(() => expect(site.file.sent).toBe(2 * index + 2));
      await eventually(async () =>
        expect(await tab.evaluate('location.pathname')).toBe('/auth/start'),
      );
      await expectShown(ending(heading));
    }
    expect(site.file.cancelled).toBe(0);
  },
  120_000,
);

test('the password stays until the sign-in is over, and the file arrives whole', async () => {
  const site = await startSiteWithFile();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/budget.xlsx`);
  await page.waitForURL(/password/);
  // A password manager reads the field as the form is sent.
  await page.evaluate(`window.field = document.getElementById('password');
    addEventListener('submit', () => setTimeout(() => (window.whenSent = field.value)))`);
  const download = page.waitForEvent('download');
  await typePassword(page);
  expect(readFileSync(await (await download).path(), 'utf8')).toBe('figures');
  await page.getByRole('alert').waitFor();
  expect(await page.evaluate('[whenSent, field.value, document.title]')).toEqual([
    'demo-member',
    '',
    expect.stringMatching(/^You are signed in · /),
  ]);
});

/** Has Luminate's answer to the next password wait until the page has looked twice. */
async function typeSlowlyRefusedPassword(context, page) {
  const headings = [];
  await context.exposeFunction('noteHeading', (text) => headings.push(text));
  await page.evaluate(`new MutationObserver(() => noteHeading(document.querySelector('h1').textContent))
    .observe(document.querySelector('main'), { childList: true })`);
  let looks = 0;
  page.on('requestfinished', (request) => request.url().includes('/auth/session') && looks++);
  const afterTwoLooks = (route) =>
    eventually(() => expect(looks).toBeGreaterThan(1)).then(() => route.continue());
  await context.route('**/CRConsAPI', afterTwoLooks, { times: 1 });
  await typePassword(page, 'wrong', 'trustee');
  await page.getByText('do not match').waitFor();
  return headings;
}

test("a slow refusal is no success, though somebody else's session has begun in another tab", async () => {
  const site = await startSiteWithFile();
  const { page, context } = await openChromium({});
  const other = await context.newPage();
  for (const tab of [page, other]) {
    await go(tab, `${site.url}/members/budget.xlsx`);
    await tab.waitForURL(/password/);
  }
  await typePassword(other);
  await other.getByRole('alert').waitFor();
  expect(await typeSlowlyRefusedPassword(context, page)).toEqual([]);
});

/** Every text that the tab's pages have had, as they are parsed and as scripts change them. */
async function recordTexts(context) {
  const texts = [];
  await context.exposeFunction('noteText', (text) => texts.push(text.replace(/\s+/g, ' ').trim()));
  await context.addInitScript(`new MutationObserver(() => {
    const main = document.querySelector('main');
    if (main) noteText(main.textContent + ' ' + main.querySelectorAll('a, form').length);
  }).observe(document, { childList: true, subtree: true })`);
  return texts;
}

test.each([
  ['a first visit to a public page', '/news/slow', 'anonymous'],
  ['a password', '/members/slow', MEMBER],
])('after %s, a slow page only has the visitor wait', async (_name, path, heading) => {
  const { page, context } = await openChromium({});
  const texts = await recordTexts(context);
  const isWaiting = () => expect(texts.at(-1)).toMatch(/^partner\S* ?Please wait a moment 0$/);
  // The page takes a second longer than the tab needs to learn that its trip has ended.
  const slowly = (_req, _res, next) =>
    eventually(isWaiting).then(() => setTimeout(next, 1000), next);
  const site = await startTwoSites({}, {}, (app) => app.get(path, slowly));
  await go(page, site.url + path);
  if (heading === MEMBER) await typePassword(page);
  await expectPage(page, site.url + path, heading);
  isWaiting();
  expect(texts.join()).not.toMatch(/download|home page/);
});

test('a form that a password manager sends by script is put away too', async () => {
  const site = await startSiteWithFile();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/budget.xlsx`);
  await page.fill('#user_name', 'member ');
  await page.fill('#password', 'demo-member');
  await page.evaluate('document.forms[0].submit()');
  await page.getByRole('alert').waitFor();
  expect(await page.evaluate(WHAT_SHOWS)).toEqual(ending('You are signed in'));
});

test('a public file behind detectLogin leaves no page that is still checking', async () => {
  const site = await startSiteWithFile();
  const { page } = await openChromium();
  await go(page, `${site.url}/news/budget.xlsx`);
  await page.getByRole('alert').waitFor();
  expect(await page.evaluate(WHAT_SHOWS)).toEqual(ending('You can carry on'));
});

test('without JavaScript the file arrives too', async () => {
  const site = await startSiteWithFile({ loginTestMethod: 'GET' });
  const { page } = await openChromium({ javaScriptEnabled: false });
  await go(page, `${site.url}/members/budget.xlsx`);
  const download = page.waitForEvent('download');
  await typePassword(page);
  expect((await download).suggestedFilename()).toBe('budget.xlsx');
});

test('an ordinary sign-in makes no further request', async () => {
  const site = await startSiteWithFile();
  const { page } = await openChromium();
  // A long timer waits far longer, so that a slow machine cannot change the count. The callback is
  // held for long enough that any timer of under a second runs.
  await page.addInitScript(
    '{ const usual = setTimeout; setTimeout = (work, ms) => usual(work, ms < 1000 ? ms : 30 * ms); }',
  );
  site.front.use('/auth/callback', (_req, _res, next) => setTimeout(next, 1200));
  const fetches = [];
  page.on('request', (one) => one.resourceType() === 'fetch' && fetches.push(one.url()));
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
  expect(fetches).toEqual([]);
});
