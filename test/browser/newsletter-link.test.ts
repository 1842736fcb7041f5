import express from 'express';
import { addSlashByRedirect } from '../support/servers';
import { MEMBER } from '../support/site';
import { expectPage, go, logInAtLuminate, openChromium, startTwoSites } from './two-sites';

test.each([
  ['GET', 'elsewhere'],
  ['POST', 'url'],
])('by %s, the page that a silent sign-in ends on names %s as its referrer', async (verb, from) => {
  const site = await startTwoSites({ loginTestMethod: verb });
  const { page } = await openChromium();
  await logInAtLuminate(page, site);
  await page.goto(site.elsewhere);
  await page.setContent(`<a href="${site.url}/news">A search result</a>`);
  await page.click('a');
  await expectPage(page, `${site.url}/news`, MEMBER);
  expect(await page.evaluate('document.referrer')).toBe(`${site[from]}/`);
});

test('a logo that redirects to a CDN is shown', async () => {
  const site = await startTwoSites({ pages: { logoUrl: '/logo' } }, {}, (app) => {
    app.get('/logo', (req, res) =>
      res.redirect(`https://cdn.test:${req.socket.localPort}/logo.svg`),
    );
    const setHeaders = (res) => res.removeHeader('Cross-Origin-Resource-Policy');
    app.use(express.static('example-app/public', { setHeaders }));
  });
  const { page } = await openChromium();
  await go(page, `${site.url}/auth/logout`);
  await page.waitForLoadState();
  expect(await page.evaluate('document.images[0].naturalWidth')).toBe(48);
});

test('the browser script signs in and out behind a proxy that adds a slash by redirect', async () => {
  const site = await startTwoSites();
  const { page } = await openChromium({ thirdPartyCookies: true });
  await logInAtLuminate(page, site);
  site.front.use(addSlashByRedirect);
  await page.goto(`${site.url}/app`);
  expect((await page.evaluate('luminateSso.check()')).user).toEqual({ consId: MEMBER });
  // The page was drawn for an anonymous visitor, and would pass for the one after the sign-out.
  await page.reload();
  await expectPage(page, `${site.url}/app/`, MEMBER);
  await page.evaluate('void luminateSso.logout()');
  await expectPage(page, `${site.url}/`, 'anonymous');
});
