import { setTimeout as sleep } from 'node:timers/promises';
import { printing } from '../support/doctor';
import { eventually } from '../support/servers';
import { BARE_SITE, BRIDGE, MEMBER, TRUSTEE } from '../support/site';
import { BROWSERS } from './engines';
import { LIBRARIES, runBy, whenRunning } from './enhanced-pages';
import { inspect } from './inspect';
import {
  expectPage,
  go,
  logInAtLuminate,
  openChromium,
  startTwoSites,
  typePassword,
} from './two-sites';

const addFile = (app) =>
  app.get('/members/file', (_req, res) => res.attachment('file.csv').end('a,b'));
const startBridged = (options = {}, switches = {}, routes = addFile, host?) =>
  startTwoSites(
    { ...BRIDGE, ...options },
    { ...BARE_SITE, unfilledPlaceholders: 'all', ...switches },
    routes,
    host,
  );

describe.each(Object.keys(BROWSERS))('in %s', (name) => {
  // WebKit cannot be told where a name leads, so its two sites are localhost and 127.0.0.1.
  const [host, hostname] =
    name === 'WebKit' ? ['localhost', '127.0.0.1'] : ['partner.test', 'luminate.test'];

  test.each(['proof', 'all'])(
    'with %s left unfilled, visitors sign in and out through the bridge page',
    async (unfilledPlaceholders) => {
      const answerFormat = unfilledPlaceholders === 'all' ? 'xml' : 'json-with-stray-characters';
      const site = await startBridged(
        { locales: ['en_CA', 'fr_CA'] },
        { unfilledPlaceholders, answerFormat, hostname },
        addFile,
        host,
      );
      const tab = await BROWSERS[name]();
      const follow = (url) => tab.evaluate(`void setTimeout(() => location.assign('${url}'))`);
      const shown =
        '[document.readyState, document.querySelector("h1")?.textContent, location.href]';
      const expectShown = (heading, url = expect.any(String)) =>
        eventually(async () =>
          expect(await tab.evaluate(shown)).toEqual(['complete', heading, url]),
        );
      const type = async (userName, password) => {
        await tab.evaluate(`void (document.getElementById('user_name').value = '')`);
        await tab.type('#user_name', userName);
        await tab.type('#password', password);
        await tab.click('button');
      };

      await follow(`${site.url}/news`);
      await expectShown('anonymous', `${site.url}/news`);
      const link = `${site.url}/members/page?a=1#part`;
      await follow(link);
      await expectShown('Sign in');
      await type('member', 'wrong');
      await eventually(async () =>
        expect(await tab.evaluate('document.body.textContent')).toContain('do not match'),
      );
      await expectShown('Sign in');
      await type('member', 'demo-member');
      await expectShown(MEMBER, link);

      // Luminate now knows the visitor, so a file needs no password. The bridge page stays.
      await site.sso.revokeSessions(MEMBER);
      await follow(`${site.url}/auth/login?locale=fr_CA&returnTo=/members/file`);
      const notice = `[document.documentElement.lang, document.querySelector('[role=status]').textContent, document.querySelector('a').href]`;
      await eventually(async () =>
        expect(await tab.evaluate(notice)).toEqual([
          'fr',
          expect.stringContaining('téléchargements'),
          `${site.url}/`,
        ]),
      );
      await tab.click('a');
      await expectShown(MEMBER, `${site.url}/`);

      await tab.click('button');
      await expectShown('anonymous', `${site.url}/`);
      await follow(`${site.luminate.url}/UserLogin`);
      await expectShown('Log in');
      await follow(`${site.url}/members/page`);
      await expectShown('Sign in');
      await type('trustee', 'demo-trustee');
      await expectShown(TRUSTEE, `${site.url}/members/page`);
      expect(site.events.filter(({ type }) => type === 'error')).toEqual([]);
    },
    120_000,
  );
});

test.each(['/sign-in', 'hosted'])(
  'with the login page %s, a password leads to the page',
  async (loginPage) => {
    const site = await startBridged({ loginPage });
    const { page } = await openChromium();
    await go(page, `${site.url}/members/page`);
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
  },
);

test.each(Object.keys(LIBRARIES))(
  'on a page run by %s, a link signs in and a form signs out',
  async (name) => {
    const site = await startBridged({}, {}, runBy(name));
    const { page } = await openChromium();
    await page.goto(`${site.url}/start`);
    await whenRunning(page, name);
    await page.getByRole('link', { name: 'Members' }).click();
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page?a=1`, MEMBER);
    await whenRunning(page, name);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await expectPage(page, `${site.url}/`, 'anonymous');
    await page.goto(`${site.luminate.url}/UserLogin`);
    expect(await page.textContent('h1')).toBe('Log in');
  },
);

test('Back leads past the bridge page, and does not send the visitor forward again', async () => {
  const site = await startBridged();
  const { page } = await openChromium();
  await logInAtLuminate(page, site);
  await page.goto(`${site.url}/`);
  await page.getByRole('link', { name: 'Members' }).click();
  await expectPage(page, `${site.url}/members/page`, MEMBER);
  const calls = site.loginTests().length;
  for (let presses = 0; presses < 2 && page.url() !== `${site.url}/`; presses++) {
    await page.goBack();
    await page.getByRole('link').waitFor();
  }
  expect([page.url(), site.loginTests().length]).toEqual([`${site.url}/`, calls]);
});

test('a slow answer gets words and a way back, and is not cancelled', async () => {
  const site = await startBridged({ locales: ['es_US'] });
  const { page, context } = await openChromium({ viewport: { width: 180, height: 320 } });
  await logInAtLuminate(page, site);
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await context.route('**/CRConsAPI', (route) => held.then(() => route.continue()), { times: 1 });
  await go(page, `${site.url}/members/page`);
  await page.getByText('Espere un momento').waitFor();
  await page.getByText('tarda en responder').waitFor();
  expect(await page.getByRole('link').getAttribute('href')).toContain(`${site.url}/auth/callback`);
  await inspect(page, 'bridge-slow');
  release();
  await expectPage(page, `${site.url}/members/page`, MEMBER);
});

test('an answer that cannot be read ends on our error page', async () => {
  const site = await startBridged();
  const { page, context } = await openChromium({});
  await context.route('**/CRConsAPI', (route) => route.fulfill({ body: '<h1>Back soon' }));
  await go(page, `${site.url}/members/page`);
  await page.getByText('luminate_unavailable').waitFor();
  await context.unroute('**/CRConsAPI');
  await page.getByRole('link', { name: 'Try again' }).click();
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
});

test('a changed link is refused, and a frame is ignored', async () => {
  const site = await startBridged();
  const { page } = await openChromium();
  await logInAtLuminate(page, site);
  const linkTo = (callback) => {
    const redirect = `${callback}?proof=\${loginResponse/signature}`;
    const query = {
      pagename: BRIDGE.bridgePage,
      pgwrap: 'n',
      method: 'loginTest',
      v: '1.0',
      api_key: site.luminate.options.apiKey,
      success_redirect: redirect,
      error_redirect: redirect,
    };
    return `${site.luminate.url}/SPageServer?${new URLSearchParams(query)}`;
  };
  await page.goto(linkTo(`${site.elsewhere}/auth/callback`));
  await page.getByText('This link does not work').waitFor();
  await inspect(page, 'bridge-bad-link');

  await page.goto(site.elsewhere);
  await page.setContent(`<iframe src="${linkTo(`${site.url}/auth/callback`)}"></iframe>`);
  await page.frameLocator('iframe').getByRole('status').waitFor({ state: 'attached' });
  await sleep(500);
  expect(site.loginTests()).toEqual([]);
});

test('without JavaScript a guard says what is needed, a public page is served, and a sign-out works', async () => {
  const site = await startBridged();
  const { page } = await openChromium({ javaScriptEnabled: false });
  await go(page, `${site.url}/news`);
  await expectPage(page, `${site.url}/news`, 'anonymous');
  await go(page, `${site.url}/members/page`);
  await page.getByRole('link', { name: 'Go to the home page' }).waitFor();
  expect(await page.locator('main').innerText()).toContain('needs JavaScript');
  expect(await page.getByRole('button').count()).toBe(0);
  expect(await page.getByRole('heading').allTextContents()).toEqual(['JavaScript is turned off']);

  await page.goto(`${site.luminate.url}/SPageServer?pagename=${BRIDGE.bridgePage}&pgwrap=n`);
  expect(await page.locator('body').innerText()).toContain('Veuillez l’activer');

  await logInAtLuminate(page, site);
  await page.goto(`${site.url}/?before`);
  await page.click('button');
  await expectPage(page, `${site.url}/`, 'anonymous');
  await page.goto(`${site.luminate.url}/UserLogin`);
  expect(await page.textContent('h1')).toBe('Log in');
});

test.each([
  ['its first printing, in a body', true, (site) => printing(1, site.luminate, site.url)],
  ['its second printing, in a body', true, (site) => printing(2, site.luminate, site.url)],
  [
    'nothing left but its script',
    false,
    (site) => /<script.*script>/s.exec(printing(2, site.luminate, site.url))[0],
  ],
])('the page works as %s', async (_name, wrapsPastedPages, paste) => {
  const site = await startBridged({}, { wrapsPastedPages });
  site.luminate.pages[BRIDGE.bridgePage] = paste(site);
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
  await page.click('button');
  await expectPage(page, `${site.url}/`, 'anonymous');
  await page.goto(`${site.luminate.url}/UserLogin`);
  expect(await page.textContent('h1')).toBe('Log in');
});

describe('a call that hangs behind the page', () => {
  /**
   * Holds one call for good. Playwright cannot read a page that is being left, so each page reports
   * its own text.
   */
  async function startHanging(isHeld) {
    const site = await startBridged();
    const { page, context } = await openChromium({
      viewport: { width: 180, height: 320 },
      colorScheme: 'dark',
    });
    await logInAtLuminate(page, site);
    const said = [];
    page.on('console', (message) => said.push(message.text()));
    await context.addInitScript('setInterval(() => console.log(document.body?.innerText), 250)');
    const hold = () =>
      context.route(
        '**/CRConsAPI',
        (route) => isHeld(route.request().postData()) || route.continue(),
      );
    const expectWords = (words) => eventually(() => expect(said.at(-1)).toMatch(words), 20_000);
    return { site, page, hold, expectWords };
  }

  test.each([
    ['logout', /method=logout/],
    ['first loginTest', /method=loginTest/],
    ['signing loginTest', /sign_redirects/],
  ])(
    "if it is a sign-out's %s, the page says that the account may still be open",
    async (name, call) => {
      const { site, page, hold, expectWords } = await startHanging((body) => call.test(body));
      await go(page, `${site.url}/members/page`);
      await expectPage(page, `${site.url}/members/page`, MEMBER);
      await hold();
      await page.click('button', { noWaitAfter: true });
      await expectWords(/signed out of this site.*may still be open/);
      if (name !== 'logout') return;
      await inspect(page, 'bridge-sign-out-slow-dark');
      const background =
        "getComputedStyle(document.querySelector('[role=status]')).backgroundColor";
      expect(await page.evaluate(background)).toBe('rgb(18, 18, 18)');
    },
  );

  test("if it is a sign-in's signing loginTest, the words fit a file and a slow Luminate alike", async () => {
    const { site, page, hold, expectWords } = await startHanging((body) =>
      body.includes('sign_redirects'),
    );
    await hold();
    await go(page, `${site.url}/members/page`);
    await expectWords(/downloads.*may be slow/);
  });
});
