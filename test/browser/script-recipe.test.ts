import { writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { runSnippet, snippet } from '../support/manual';
import { scratchFolder } from '../support/scratch';
import { listen } from '../support/servers';
import { MEMBER, startLuminate, TRUSTEE } from '../support/site';
import {
  expectPage,
  go,
  logInAtLuminate,
  makeCertificate,
  openChromium,
  typePassword,
} from './two-sites';

const recipe = (marker) => snippet('test/fixtures/script-recipe.md', marker);
const NO_IDENTITY = { unfilledPlaceholders: 'proof', loginTestUrlCarries: 'nothing' };

/** The app from the manual of 0.3.0, in a Chromium that blocks third-party cookies. */
async function startRecipe(switches, hostname = 'give.charity.test') {
  const [{ tls }, app, folder] = [makeCertificate(), express(), scratchFolder()];
  const url = `https://members.charity.test:${await listen(createServer(tls, app))}`;
  const luminate = await startLuminate({ tls, hostname, allowedOrigins: [url], ...switches });
  writeFileSync(join(folder, 'finish-sign-in.html'), recipe('Signing you in'));
  const sso = runSnippet(`${recipe('placeholders_unfilled')} return sso;`, {
    app,
    express: { static: () => express.static(folder) },
    luminateSso: (options) => luminateSso({ ...luminate.options, baseUrl: url, ...options }),
  });
  app.use('/staff', sso.requireLogin({ allow: () => false }));
  app.use((req, res) =>
    res.send(`<h1>${req.luminate.user?.consId ?? 'anonymous'}</h1>
      <form method="post" action="/auth/logout"><button>Sign out</button></form>`),
  );
  return { url, luminate, link: `${url}/members/a?b=1`, page: (await openChromium()).page };
}

test.each(['works', 'error'])(
  'a guarded link leads to its page with and without a password, and a logout that is "%s" holds',
  async (logout) => {
    const site = await startRecipe({ ...NO_IDENTITY, logout });
    const { page, link } = site;
    await logInAtLuminate(page, site);
    await go(page, link);
    await expectPage(page, link, MEMBER);

    await page.click('button');
    if (logout === 'error') await page.getByRole('link', { name: 'Continue' }).click();
    await expectPage(page, `${site.url}/`, 'anonymous');
    await go(page, link);
    // No person types a password within the second of a sign-out.
    await sleep(1000);
    await typePassword(page, 'demo-trustee', 'trustee');
    await expectPage(page, link, TRUSTEE);
  },
);

test('any other error gets our page, with its way to change account', async () => {
  const { page, url } = await startRecipe(NO_IDENTITY);
  await go(page, `${url}/staff`);
  await typePassword(page);
  await page.getByRole('link', { name: 'Sign out to use another account' }).waitFor();
});

test('without a shared domain, the page says so and does not loop', async () => {
  const { page, link } = await startRecipe(NO_IDENTITY, 'luminate.test');
  await go(page, link);
  await typePassword(page);
  await page.getByText('We could not sign you in.').waitFor();
  expect(page.url()).toContain('/finish-sign-in.html');
});

test("where nothing at all is filled in, Luminate's page and the manual's sign-out work", async () => {
  const { page, link, url, luminate } = await startRecipe({ unfilledPlaceholders: 'all' });
  for (const [name, consId] of [
    ['member', MEMBER],
    ['trustee', TRUSTEE],
  ]) {
    await go(page, link);
    await page.getByText('We could not sign you in.').waitFor();
    await page.goto(`${luminate.url}/UserLogin?${new URLSearchParams({ NEXTURL: link })}`);
    await typePassword(page, `demo-${name}`, name);
    await expectPage(page, link, consId);
    await page.evaluate(
      `void (${recipe('function signOut')})('${luminate.url}', '${luminate.options.apiKey}')`,
    );
    await expectPage(page, `${url}/`, 'anonymous');
    // A proof from the very second of a sign-out is refused, and no person is that quick.
    await sleep(1000);
  }
});
