import { createServer } from 'node:http';
import ejs from 'ejs';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { snippet } from '../support/manual';
import { eventually, listen } from '../support/servers';
import { MEMBER, startLuminate, TRUSTEE } from '../support/site';
import { CACHING_BROWSERS } from './caching-browsers';

const OWN_PAGE = `<!doctype html><h1>Sign in</h1>
  ${snippet('docs/pages.md', '= luminate.loginForm')} ${snippet('docs/pages.md', 'id="sent"')}`;

async function startSite(loginPage) {
  const app = express();
  const url = `http://localhost:${await listen(createServer(app))}`;
  const { options } = await startLuminate({ hostname: 'localhost' });
  const sso = luminateSso({ ...options, baseUrl: url, loginPage });
  const site = { url, sso, downloads: 0 };
  app.use(sso, sso.optionalLogin()).use('/members', sso.requireLogin());
  app.get('/sign-in', (_req, res) => res.send(ejs.render(OWN_PAGE, res.locals)));
  app.get('/members/file', (_req, res) =>
    res.attachment(`${++site.downloads}.xlsx`).end('figures'),
  );
  app.use((req, res) =>
    res.send(`<h1>${req.path} for ${req.luminate.user?.consId ?? 'nobody'}</h1>
      <a id="page" href="/members/page">Page</a> <a id="file" href="/members/file">File</a>
      <form method="post" action="/auth/logout"><button>Sign out</button></form>`),
  );
  return site;
}

const WHAT_SHOWS = `document.readyState === 'complete' && {
  heading: document.querySelector('h1').textContent,
  text: document.body.innerText,
  password: document.querySelector('[name=password]')?.value ?? '',
  userName: document.querySelector('[name=user_name]')?.value ?? '',
  isRemembered: document.querySelector('[name=remember_me]')?.checked ?? false,
  kept: sessionStorage.length,
  hasForm: document.querySelector('[name=password]')?.checkVisibility() ?? false,
  isFromCache: window.isFromCache ?? false,
}`;

describe.each(Object.keys(CACHING_BROWSERS))('in %s', (browser) => {
  describe.each([
    ['our login page', undefined],
    ["the manual's own login page", '/sign-in'],
  ])('with %s', (_name, loginPage) => {
    let site, page, read;

    const expectShown = (expected) =>
      eventually(async () => expect(await read(WHAT_SHOWS)).toMatchObject(expected));
    const expectHeading = (heading) => expectShown({ heading });
    const expectText = (text) => expectShown({ text: expect.stringMatching(text), password: '' });
    const expectEmptyForm = (text) =>
      expectShown({ hasForm: true, password: '', text: expect.stringMatching(text) });
    const expectFirstForm = () => expectEmptyForm(/^(?!.*do not match)/s);
    const expectDownloadNotice = () => expectText(/to the home page/);
    const run = (code) => page.evaluate(`void setTimeout(() => ${code})`);
    const [back, forward] = [() => run('history.back()'), () => run('history.forward()')];

    async function typePassword(password = 'demo-member', userName = 'member ') {
      await expectShown({ hasForm: true });
      await page.evaluate(`document.forms[0].user_name.value = '${userName}';
        addEventListener('pageshow', ({ persisted }) => (window.isFromCache = persisted))`);
      await page.type('[name=password]', password);
      await page.click('form button');
    }

    async function goBackPastTheLoginPage() {
      await back();
      await expectShown({
        heading: expect.stringMatching(/Please wait|Sign in/),
        text: expect.not.stringMatching(/home page/),
        password: '',
      });
      // A page without a form is about to fetch the file again, which would cancel a press of Back.
      const { hasForm } = await read(WHAT_SHOWS);
      if (!hasForm) await eventually(() => expect(site.downloads).toBe(2));
      await back();
      await expectText(/^\/start/);
    }

    beforeEach(async () => {
      site = await startSite(loginPage);
      ({ page, read } = await CACHING_BROWSERS[browser]());
      await page.goto(`${site.url}/start`);
    });

    test('the error about a wrong password goes, when the right one leads to a download', async () => {
      await page.click('#file');
      await typePassword('wrong');
      await expectText('do not match');
      await typePassword();
      await expectText(/^(?!.*do not match).*to the home page/s);
    });

    test('Back and Forward pass through a sign-in and a sign-out', async () => {
      await page.click('#page');
      await typePassword();
      await expectHeading(`/members/page for ${MEMBER}`);
      await page.evaluate('document.querySelector("h1").textContent = "before Back"');
      await back();
      await expectHeading(`/members/page for ${MEMBER}`);
      await back();
      await expectText(/^\/start/);
      await forward();
      await expectHeading(`/members/page for ${MEMBER}`);

      await page.click('button');
      await expectHeading('/ for nobody');
      await back();
      await expectFirstForm();
      await back();
      await expectText(/^\/start/);
      await forward();
      await typePassword('demo-trustee', 'trustee');
      await expectHeading(`/members/page for ${TRUSTEE}`);
    });

    test('after a sign-out, Back finds nothing of the previous person on a login page', async () => {
      const nothingLeft = { userName: '', password: '', isRemembered: false, kept: 0 };
      await page.click('#page');
      for (const password of ['wrong', 'demo-member']) {
        await expectShown({ hasForm: true });
        await page.evaluate('document.forms[0].remember_me.checked = true');
        await typePassword(password);
        if (password === 'wrong') await expectText('do not match');
      }
      await expectHeading(`/members/page for ${MEMBER}`);
      await page.click('button');
      await expectShown({ heading: '/ for nobody', kept: 0 });
      await back();
      await expectFirstForm();
      await expectShown(nothingLeft);
      const later = await read('location.href');
      await back();
      await eventually(async () => expect(await read('location.href')).not.toBe(later));
      await expectFirstForm();
      await expectShown(nothingLeft);
    });

    test('after a download and the link to the home page, Back leads back', async () => {
      await page.click('#file');
      await typePassword();
      await expectDownloadNotice();
      await page.click('a[href="/"]');
      await expectHeading(`/ for ${MEMBER}`);
      await back();
      await expectText(/^\/start/);
      await forward();
      await expectHeading(`/ for ${MEMBER}`);
      expect(site.downloads).toBe(1);
    });

    test('after a download and any other page, Back gets past the sign-in', async () => {
      await page.click('#file');
      await typePassword();
      await expectDownloadNotice();
      await run("location.assign('/other')");
      await expectHeading(`/other for ${MEMBER}`);
      await goBackPastTheLoginPage();
    });

    test('after a wrong password, Back shows an empty form that stays, and works', async () => {
      await page.click('#page');
      await typePassword('wrong');
      await expectText('do not match');
      await back();
      await expectFirstForm();
      // Firefox never caches a page that says no-store.
      await expectShown({ isFromCache: browser === 'Chromium' });
      // The page's own timers are due before this one.
      await page.evaluate('new Promise((resolve) => setTimeout(resolve, 5500))');
      await expectFirstForm();
      await forward();
      await expectEmptyForm('do not match');
      await back();
      await expectFirstForm();
      await typePassword('demo-trustee', 'trustee');
      await expectHeading(`/members/page for ${TRUSTEE}`);
    });

    test('after a wrong password, the right one and a download, Back leads back', async () => {
      await page.click('#file');
      await typePassword('wrong');
      await expectText('do not match');
      await typePassword();
      await expectDownloadNotice();
      await goBackPastTheLoginPage();
    });
  });
});
