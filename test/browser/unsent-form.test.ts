import { createHash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/servers';
import { scratchFile, scratchFolder } from '../support/scratch';
import { MEMBER, TRUSTEE } from '../support/site';
import { remoteStore } from '../support/stores';
import { expectHeading, openFirefox, openFirefoxWindow, signInByKeyboard } from './firefox';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

const WORDS = 'Half an hour of writing, by Zoë';
const BYTES = randomBytes(3_000_000);
const hash = (bytes) => createHash('sha256').update(bytes).digest('hex');
const ARRIVED = [{ consId: MEMBER, words: WORDS, file: hash(BYTES) }];

async function startFormSite(
  options = {},
  answer = (res) => res.send('<h1>Received</h1>'),
  rules = {},
) {
  const received = [];
  const site = await startTwoSites(options, {}, (app, sso) => {
    app.get('/write', (_req, res) =>
      res.send(`<!doctype html><meta charset="utf-8"><h1>Write</h1>
        <form method="post" action="/members/story" enctype="multipart/form-data">
        <textarea name="words"></textarea><input type="file" name="file"><button>Send</button></form>`),
    );
    app.post('/members/story', sso.requireLogin(rules), async (req, res) => {
      const body = Buffer.concat(await req.toArray());
      const headers = { 'content-type': req.headers['content-type'] };
      const form = await new Response(body, { headers }).formData();
      const file = form.get('file') && hash(Buffer.from(await form.get('file').arrayBuffer()));
      received.push({ consId: req.luminate.user.consId, words: form.get('words'), file });
      await answer(res);
    });
  });
  return { ...site, received };
}

/** Headless tabs never lose the focus, so the page is told that it is back. */
const comeBack = (page) => page.evaluate('[1, 2].map(() => dispatchEvent(new Event("focus")))');
const sendButton = (page) => page.getByRole('button', { name: 'Send the form' });

const PRESS_THRICE = `for (const ms of [0, 300, 1500]) setTimeout(() => document.getElementById('send').click(), ms)`;
const slowFile = (res) => sleep(2000).then(() => res.attachment('receipt.txt').end('thanks'));

async function writeAndBeRefused(site, browserOptions?) {
  const { page, context } = await openChromium(browserOptions);
  await page.goto(`${site.url}/write`);
  await page.fill('textarea', WORDS);
  await page.setInputFiles('[type=file]', scratchFile(BYTES));
  await page.click('button');
  await expectPage(page, `${site.url}/members/story`, 'Your form was not sent');

  async function inNewTab(name) {
    const opened = context.waitForEvent('page');
    await page.getByRole('link', { name }).click();
    return opened;
  }
  async function signIn(tab, who = 'member') {
    await typePassword(tab, `demo-${who}`, who);
    await tab.getByText('You are signed in').waitFor();
    await comeBack(page);
    await page.getByText('Somebody is now signed in').waitFor();
  }
  return { page, inNewTab, signIn };
}

test('Chromium sends a refused form again, file and all, when its button is pressed', async () => {
  const site = await startFormSite();
  const { page, inNewTab, signIn } = await writeAndBeRefused(site);

  // Too early, which loses nothing.
  const reloaded = page.waitForEvent('load');
  await sendButton(page).click();
  await reloaded;

  await signIn(await inNewTab('Sign in in a new tab'));
  expect(await page.locator('main').innerText()).not.toMatch(/sign in first|Name on/);
  await page.getByText(`Supporter number: ${MEMBER}`).waitFor();
  await sendButton(page).click();
  await expectPage(page, `${site.url}/members/story`, 'Received');
  expect(site.received).toEqual(ARRIVED);
});

test('it says who has signed in, sends nothing by itself, and offers another account', async () => {
  const site = await startFormSite({ serverApi: true });
  const { page, inNewTab, signIn } = await writeAndBeRefused(site);
  await signIn(await inNewTab('Sign in in a new tab'), 'trustee');
  await page.getByText('Demo Trustee').waitFor();

  const tab = await inNewTab('Sign out to use another account');
  await tab.getByRole('button', { name: 'Sign out' }).click();
  await tab.getByLabel('User name').waitFor();
  await comeBack(page);
  await page.getByText('You need to sign in first').waitFor();
  expect(await page.locator('main').textContent()).not.toContain('Trustee');
  await signIn(tab);
  await page.getByText('Demo Member').waitFor();
  expect(site.received).toEqual([]);
  await sendButton(page).click();
  await expectPage(page, `${site.url}/members/story`, 'Received');
  expect(site.received).toEqual(ARRIVED);
});

test.each([
  ['with no sign of it', (page) => sendButton(page).click()],
  [
    'and the press itself brings the focus',
    async (page) => {
      await sendButton(page).hover();
      await page.mouse.down();
      await comeBack(page);
      await page.getByText('Demo Trustee').waitFor();
      await sendButton(page).hover();
      await page.mouse.up();
    },
  ],
])('if another window signs somebody else in, %s, the press only says so', async (_name, press) => {
  const site = await startFormSite({ serverApi: true });
  const { page, inNewTab, signIn } = await writeAndBeRefused(site);
  await signIn(await inNewTab('Sign in in a new tab'));
  await page.getByText('Demo Member').waitFor();
  const [name, value] = (await site.luminate.cookieFor(site.app, TRUSTEE)).split('=');
  await page.context().addCookies([{ name, value, url: site.url }]);
  await press(page);
  await page.locator('#signed-in-now:focus').getByText('Demo Trustee').waitFor();
  expect(site.received).toEqual([]);
  await sendButton(page).click();
  await expectPage(page, `${site.url}/members/story`, 'Received');
  expect(site.received).toEqual([{ ...ARRIVED[0], consId: TRUSTEE }]);
});

test('after an outage, one press sends the form of somebody who is still signed in', async () => {
  const store = remoteStore();
  const site = await startFormSite({ store });
  const { page, context } = await openChromium();
  const [name, value] = (await site.luminate.cookieFor(site.app, MEMBER)).split('=');
  await context.addCookies([{ name, value, url: site.url }]);
  await page.goto(`${site.url}/write`);
  store.mode = 'refusing';
  await sleep(1100);
  await page.click('button');
  await page.getByText('store_unavailable').waitFor();
  await Promise.all([page.waitForEvent('load'), sendButton(page).click()]);
  store.mode = 'up';
  await sendButton(page).click();
  await expectPage(page, `${site.url}/members/story`, 'Received');
});

test('a form that is kept during an outage also says who is signed in', async () => {
  const store = remoteStore();
  const site = await startFormSite({ store, serverApi: true });
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);
  await page.goto(`${site.url}/write`);
  store.mode = 'refusing';
  await sleep(1100);
  await page.click('button');
  await page.getByText('store_unavailable').waitFor();
  store.mode = 'up';
  await comeBack(page);
  await page.getByText('Demo Member').waitFor();
  await sendButton(page).click();
  await expectPage(page, `${site.url}/members/story`, 'Received');
});

test('however often the button is pressed, a form that is answered with a slow download arrives once', async () => {
  const site = await startFormSite({}, slowFile);
  const { page, inNewTab, signIn } = await writeAndBeRefused(site);
  await signIn(await inNewTab('Sign in in a new tab'));
  const download = page.waitForEvent('download');
  await page.evaluate(PRESS_THRICE);
  await download;
  await comeBack(page);
  expect(await page.locator('main').innerText()).toMatch(/on its way(?!.*not sent)/s);
  expect([await page.title(), await sendButton(page).isDisabled()]).toEqual([
    expect.stringMatching(/^Your form is on its way/),
    true,
  ]);
  expect(site.received).toEqual(ARRIVED);
});

test('Firefox sends it again, file and all when its button is pressed', async () => {
  const site = await startFormSite();
  const { browser, page } = await openFirefox({ 'dom.confirm_repost.testing.always_accept': true });
  await page.goto(`${site.url}/write`);
  await page.type('textarea', WORDS);
  await (await page.$('[type=file]')).uploadFile(scratchFile(BYTES));
  await page.click('button');
  await expectHeading(page, 'Your form was not sent');

  const before = await browser.pages();
  await page.click('a');
  const other = await eventually(async () => {
    const added = (await browser.pages()).filter((tab) => !before.includes(tab));
    expect(added).toHaveLength(1);
    return added[0];
  });
  await signInByKeyboard(other);
  await expectHeading(other, 'You are signed in');
  await other.close();
  await page.bringToFront();
  await eventually(async () =>
    expect(await page.evaluate('document.body.innerText')).toContain('now signed in'),
  );
  expect(site.received).toEqual([]);
  await page.click('#send');
  await expectHeading(page, 'Received');
  expect(site.received).toEqual(ARRIVED);
});

test('in Firefox the button stays dead while a slow handler is at work', async () => {
  const site = await startFormSite({}, slowFile);
  const { page } = await openFirefox({
    'dom.confirm_repost.testing.always_accept': true,
    'browser.download.folderList': 2,
    'browser.download.dir': scratchFolder(),
  });
  await page.goto(`${site.url}/write`);
  await page.click('button');
  await expectHeading(page, 'Your form was not sent');
  const [name, value] = (await site.luminate.cookieFor(site.app, MEMBER)).split('=');
  await page.evaluate(`document.cookie = '${name}=${value}; Secure; Path=/'`);
  await comeBack(page);
  await page.waitForSelector('#signed-in-now', { visible: true });
  await page.evaluate(PRESS_THRICE);
  await sleep(3500);
  await expectHeading(page, 'Your form may have been sent');
  expect(site.received).toHaveLength(1);
});

test("if Firefox's question is cancelled, nothing untrue is said, and the form can still be sent", async () => {
  const site = await startFormSite();
  const { page, pressKey } = await openFirefoxWindow();
  await page.goto(`${site.url}/write`);
  await page.type('textarea', WORDS);
  await page.click('button');
  await expectHeading(page, 'Your form was not sent');
  const [name, value] = (await site.luminate.cookieFor(site.app, MEMBER)).split('=');
  await page.evaluate(`document.cookie = '${name}=${value}; Secure; Path=/'`);
  await comeBack(page);
  await page.waitForSelector('#signed-in-now', { visible: true });
  async function sendAndAnswer(key) {
    await page.evaluate('void setTimeout(() => document.getElementById("send").click())');
    await sleep(3000);
    pressKey(key);
  }

  await sendAndAnswer('Escape');
  await eventually(async () =>
    expect(await page.evaluate('document.getElementById("send").disabled')).toBe(false),
  );
  expect(await page.evaluate('document.body.innerText')).toMatch(
    /^(?!.*on its way).*If you cancelled, nothing was sent/s,
  );
  expect(site.received).toEqual([]);
  await sendAndAnswer('Return');
  await expectHeading(page, 'Received');
  expect(site.received).toMatchObject([{ consId: MEMBER, words: WORDS }]);
});

test('a form from the wrong account is kept while the visitor changes account', async () => {
  const site = await startFormSite({ serverApi: true }, undefined, { groups: ['1013'] });
  const { page, inNewTab, signIn } = await writeAndBeRefused(site);
  await signIn(await inNewTab('Sign in in a new tab'));
  await sendButton(page).click();
  await page.getByText('group_required').waitFor();
  await comeBack(page);
  expect(await page.locator('main').innerText()).toMatch(
    /^(?!.*now signed in).*not in a group.*Demo Member/s,
  );

  const tab = await inNewTab('Sign out to use another account');
  await tab.getByRole('button', { name: 'Sign out' }).click();
  await signIn(tab, 'trustee');
  expect(await page.locator('main').innerText()).toMatch(/^(?!.*not in a group).*Demo Trustee/s);
  await sendButton(page).click();
  await expectPage(page, `${site.url}/members/story`, 'Received');
  expect(site.received).toEqual([{ ...ARRIVED[0], consId: TRUSTEE }]);
});

test("a signed-in member's POST from another site gets a way on, and is never sent again", async () => {
  const site = await startFormSite();
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);

  await page.goto(site.elsewhere);
  await page.setContent(
    `<form method="post" action="${site.url}/members/story"><input name="words"><button>Pay</button></form>`,
  );
  await page.click('button');
  await expectPage(page, `${site.url}/members/story`, 'Please sign in');
  expect(await page.locator('script, button').count()).toBe(0);
  await page.getByRole('link', { name: 'Sign in' }).click();
  await expectPage(page, `${site.url}/`, MEMBER);
  expect(site.received).toEqual([]);
});
