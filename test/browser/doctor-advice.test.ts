// The doctor runs no script and is no browser, so Chromium is the judge of what it says.
import { createServer } from 'node:https';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { getGlobalDispatcher, setGlobalDispatcher } from 'undici';
import { afterTest } from '../support/cleanup';
import { allVariables, cli, printCommandIn } from '../support/doctor';
import { runSnippet } from '../support/manual';
import { listen } from '../support/servers';
import { BARE_SITE, MEMBER, startLuminate } from '../support/site';
import { dispatcherFor, expectPage, go, makeCertificate, openChromium } from './two-sites';

/** Stands for the app's address, which is not known until it listens. */
const APP = 'https://partner.test';

/** A Luminate on HTTPS, and an app on another site that has yet to be given its options. */
async function startUnconfigured(switches) {
  const { tls } = makeCertificate();
  const app = express();
  const url = `${APP}:${await listen(createServer(tls, app))}`;
  const luminate = await startLuminate({
    ...JSON.parse(JSON.stringify(switches).replaceAll(APP, url)),
    tls,
    hostname: 'luminate.test',
  });
  const usual = getGlobalDispatcher();
  setGlobalDispatcher(dispatcherFor(tls));
  afterTest(() => setGlobalDispatcher(usual));
  return {
    app,
    url,
    tls,
    luminate,
    env: { ...allVariables(luminate), LUMINATE_BASE_URL: url },
  };
}

/** Does what each report says, and gives the last one. */
async function followDoctor({ luminate, env }, flags = []) {
  const { stdout } = await cli(['doctor', ...flags], env);
  const next = /(?<=run the doctor with )--[\w-]+ \w+/.exec(stdout)?.[0].split(' ');
  if (!next || flags.includes(next[0])) return stdout;
  const print = printCommandIn(stdout);
  if (print) {
    const [, name] = /make a page named (\w+)/.exec(stdout);
    luminate.pages[name] = (await cli(print, env)).stdout;
  }
  return followDoctor({ luminate, env }, [...flags, ...next]);
}

async function expectAdviceToHold(site, report) {
  const { app, url, luminate, env } = site;
  jest.replaceProperty(process, 'env', { ...process.env, ...env });
  const [line] = /^ {2}luminateSso\(.*/m.exec(report);
  const sso = runSnippet(`return ${line}`, { luminateSso });
  app.use(sso).use('/members', sso.requireLogin());
  app.use(({ luminate: { user } }, res) =>
    res.send(`<h1>${user?.consId ?? 'anonymous'}</h1><p>${user?.firstName}</p>
      <form method="post" action="/auth/logout"><button>Sign out</button></form>`),
  );

  const { page, context } = await openChromium();
  await go(page, `${url}/members`);
  await page.fill('#user_name', 'member');
  await page.fill('#password', 'demo-member');
  await page.check('#remember_me');
  await page.press('#password', 'Enter');
  await expectPage(page, `${url}/members`, MEMBER);
  expect((await page.textContent('p')) === 'Demo').toBe(!report.includes('group guards will not'));

  // With our cookies gone, the login at Luminate must be enough.
  const isCookieWithheld = report.includes('one registrable domain');
  if (!isCookieWithheld) {
    await context.clearCookies({ domain: 'partner.test' });
    await go(page, `${url}/members/again`);
    await expectPage(page, `${url}/members/again`, MEMBER);
  }

  const staysLoggedIn = report.includes('leaves the visitor logged in');
  await page.getByRole('button', { name: 'Sign out' }).click();
  if (staysLoggedIn && !isCookieWithheld) {
    await page.getByRole('heading', { name: 'may still be open' }).waitFor();
  } else await expectPage(page, `${url}/`, 'anonymous');
  const second = await context.newPage();
  await second.goto(url);
  expect(await second.textContent('h1')).toBe('anonymous');
  await second.goto(`${luminate.url}/UserLogin`);
  expect(await second.textContent('h1')).toBe(staysLoggedIn ? 'You are logged in' : 'Log in');
}

const combinations = (choices) =>
  Object.entries(choices).reduce(
    (sites, [name, values]) =>
      sites.flatMap((site) => values.map((value) => ({ ...site, [name]: value }))),
    [{}],
  );

/** Together, these switches decide which way in a site has. */
const WAYS_IN = combinations({
  refusedVerb: ['none', 'GET', 'POST'],
  cookieSameSite: ['None', 'Lax'],
  unfilledPlaceholders: ['none', 'proof', 'all'],
  loginTestUrlCarries: ['nonce', 'nothing'],
}).filter(
  (site) => site.unfilledPlaceholders === 'proof' || site.loginTestUrlCarries === 'nothing',
);

const BRIDGED = [
  { wrapsPastedPages: true },
  { pagesViaOtherHost: true, returnsViaOtherHost: true },
  { missingPageStatus: 200, unfilledAs: 'typed' },
  { answerFormat: 'xml', encoding: 'iso-8859-1', anonymousAs: 'cons-id-0' },
  { answerFormat: 'json-with-stray-characters', encoding: 'utf-8-bom', compresses: true },
  { extraRedirect: true, loginChangesSessionId: true, clockOffsetSeconds: 45 },
  { logout: 'http-405', redirectOrigins: [APP] },
].map((switches) => ({ ...BARE_SITE, unfilledPlaceholders: 'all', ...switches }));

/** Stated here, so that the doctor cannot pass by saying no to everything. */
const hasNoWayIn = (site) =>
  site.refusedVerb === 'POST' && ['proof', 'all'].includes(site.unfilledPlaceholders);

// test/programs/doctor-advice.test.ts tries each switch by itself. These are the sites on which the
// result depends on what a browser does with cookies, forms and scripts.
test.each([...WAYS_IN, ...BRIDGED, { refusedVerb: 'every-GET' }, { logout: 'keeps-remember-me' }])(
  'on a site with %j, the doctor finds no way in, or its advice signs a person in and out',
  async (switches) => {
    const site = await startUnconfigured(switches);
    const report = await followDoctor(site);
    expect(report).toMatch(
      hasNoWayIn(switches) ? /^Sign-in will not work yet/m : /^Sign-in should work/m,
    );
    if (!hasNoWayIn(switches)) await expectAdviceToHold(site, report);
  },
);

test('a Strict cookie travels with no verb, so the advice is the bridge page', async () => {
  const site = await startUnconfigured({ cookieSameSite: 'Lax' });
  const { origin, pathname } = new URL(site.luminate.url);
  const proxyRes = ({ headers }) => {
    headers['set-cookie'] &&= headers['set-cookie'].map((line) => line.replace('Lax', 'Strict'));
  };
  const target = origin.replace('luminate.test', '127.0.0.1');
  const proxy = createProxyMiddleware({ target, secure: false, on: { proxyRes } });
  const port = await listen(createServer(site.tls, proxy));
  site.env.LUMINATE_URL = `https://luminate.test:${port}${pathname}`;
  const report = await followDoctor(site);
  expect(report).toContain("bridgePage: 'partner_sign_in'");
  await expectAdviceToHold(site, report);
});
