import { createHash, randomBytes } from 'node:crypto';
import { eventually } from '../support/servers';
import { scratchFile } from '../support/scratch';
import { MEMBER, TRUSTEE } from '../support/site';
import { expectHeading, openFirefox, signInByKeyboard } from './firefox';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

const WORDS = 'Half an hour of writing, by Zoë';
const BYTES = randomBytes(3_000_000);
const hash = (bytes) => createHash('sha256').update(bytes).digest('hex');
const ARRIVED = [{ consId: MEMBER, words: WORDS, file: hash(BYTES) }];

async function startFormSite(options = {}) {
  const received = [];
  const site = await startTwoSites(options, {}, (app) => {
    app.get('/write', (_req, res) =>
      res.send(`<!doctype html><meta charset="utf-8"><h1>Write</h1>
        <form method="post" action="/members/story" enctype="multipart/form-data">
        <textarea name="words"></textarea><input type="file" name="file"><button>Send</button></form>`),
    );
    app.post('/members/story', async (req, res) => {
      const body = Buffer.concat(await req.toArray());
      const headers = { 'content-type': req.headers['content-type'] };
      const form = await new Response(body, { headers }).formData();
      const file = form.get('file') && hash(Buffer.from(await form.get('file').arrayBuffer()));
      received.push({ consId: req.luminate.user.consId, words: form.get('words'), file });
      res.send('<h1>Received</h1>');
    });
  });
  return { ...site, received };
}

test.each([
  ['its button is pressed', (page) => page.getByRole('button', { name: 'Send the form' }).click()],
  // Headless tabs never lose the focus, so the page is told that it is back.
  [
    'the visitor comes back',
    (page) => page.evaluate('[1, 2].map(() => dispatchEvent(new Event("focus")))'),
  ],
])('Chromium sends a refused form again, file and all, when %s', async (_name, comeBack) => {
  const site = await startFormSite();
  const { page, context } = await openChromium();
  await page.goto(`${site.url}/write`);
  await page.fill('textarea', WORDS);
  await page.setInputFiles('[type=file]', scratchFile(BYTES));
  await page.click('button');
  await expectPage(page, `${site.url}/members/story`, 'Your form was not sent');

  // Too early, which loses nothing.
  const reloaded = page.waitForEvent('load');
  await page.getByRole('button', { name: 'Send the form' }).click();
  await reloaded;

  const opened = context.waitForEvent('page');
  await page.getByRole('link', { name: 'Sign in in a new tab' }).click();
  await typePassword(await opened);
  await (await opened).getByText('You are signed in').waitFor();
  await comeBack(page);
  await expectPage(page, `${site.url}/members/story`, 'Received');
  expect(site.received).toEqual(ARRIVED);
});

test.each([
  ['its author', 'member', MEMBER],
  ['somebody else', 'trustee', TRUSTEE],
])(
  'after a session has run out, a form goes by itself only for its author: %s',
  async (_name, who, consId) => {
    const site = await startFormSite({ session: { idleSeconds: 3 } });
    const { page, context } = await openChromium();
    await go(page, `${site.url}/members/page`);
    await typePassword(page);
    await expectPage(page, `${site.url}/members/page`, MEMBER);
    await page.goto(`${site.url}/write`);
    await page.fill('textarea', WORDS);
    await page.setInputFiles('[type=file]', scratchFile(BYTES));
    site.luminate.logOut(MEMBER);
    await page.waitForTimeout(3000);
    await page.click('button');
    await page.getByText('Do not use the Back button').waitFor();

    const opened = context.waitForEvent('page');
    await page.getByRole('link', { name: 'Sign in in a new tab' }).click();
    await typePassword(await opened, `demo-${who}`, who);
    await (await opened).getByText('You are signed in').waitFor();
    await page.evaluate('dispatchEvent(new Event("focus"))');
    if (consId !== MEMBER) {
      await page.getByRole('alert').getByText('another account').waitFor();
      expect(site.received).toEqual([]);
      await page.getByRole('button', { name: 'Send the form' }).click();
    }
    await expectPage(page, `${site.url}/members/story`, 'Received');
    expect(site.received).toEqual([{ ...ARRIVED[0], consId }]);
  },
);

test('Firefox sends it again, file and all, when the visitor comes back', async () => {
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
  await expectHeading(page, 'Received');
  expect(site.received).toEqual(ARRIVED);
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
