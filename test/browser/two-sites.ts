import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import helmet from 'helmet';
import { chromium } from 'playwright-core';
import { Agent } from 'undici';
import { afterTest } from '../support/cleanup';
import { scratchFolder } from '../support/scratch';
import { listen } from '../support/servers';
import { startLuminate } from '../support/site';

export const HOSTS = ['partner.test', 'luminate.test', 'elsewhere.test'];

export const ONLY_LOOPBACK = [
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP localhost 127.0.0.1, MAP * ~NOTFOUND',
  '--no-proxy-server',
  '--disable-quic',
];

export function findProgram(...names) {
  const paths = names.flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const found = paths.find((path) => existsSync(path));
  if (!found) throw new Error(`The browser tests need ${names.join(' or ')} on PATH.`);
  return found;
}

let tls;

/** The tests of one file share a certificate. */
export function makeCertificate() {
  const [key, cert] = ['key', 'cert'].map((name) => join(scratchFolder(), name));
  if (tls) writeFileSync(cert, tls.cert);
  else {
    const names = [...HOSTS.map((host) => `DNS:${host}`), 'IP:127.0.0.1'].join();
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=${names}`;
    execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], {
      stdio: 'ignore',
    });
    tls = { key: readFileSync(key, 'utf8'), cert: readFileSync(cert, 'utf8') };
  }
  return { tls, certPath: cert };
}

const page = (req, more = '') => `<!doctype html><html lang="en"><title>Partner</title>
  <h1>${req.luminate.user?.consId ?? 'anonymous'}</h1>
  <a href="/members/page">Members</a>
  <form method="post" action="${req.luminate.logoutUrl}"><button>Sign out</button></form>${more}`;

/** Lets Node reach the test's host names, and trust their certificate. */
export function dispatcherFor({ cert }) {
  const lookup = (_host, _options, done) => done(null, [{ address: '127.0.0.1', family: 4 }]);
  const dispatcher = new Agent({ connect: { ca: cert, lookup } });
  afterTest(() => dispatcher.destroy());
  return dispatcher;
}

/** A partner and a Luminate on two different HTTPS sites, the partner behind helmet's defaults. */
export async function startTwoSites(
  options = {},
  switches = {},
  addRoutes?,
  host = 'partner.test',
) {
  const { tls } = makeCertificate();
  const app = express();
  const url = `https://${host}:${await listen(createServer(tls, app))}`;
  const elsewhere = `https://elsewhere.test:${await listen(createServer(tls, (_req, res) => res.end('elsewhere')))}`;
  const luminate = await startLuminate({
    tls,
    hostname: 'luminate.test',
    allowedOrigins: [url],
    ...switches,
  });

  const events = [];
  const sso = luminateSso({
    ...luminate.options,
    baseUrl: url,
    dispatcher: dispatcherFor(tls),
    onEvent: (event) => events.push(event),
    ...options,
    ...(options.serverApi && { serverApi: luminate.serverApi }),
  });
  if (options.bridgePage) luminate.addBridgePage(options.bridgePage, url);
  // For what a test puts before everything else, as a proxy would stand there.
  const front = express.Router();
  app.use(front, helmet(), sso);
  app.use('/members', sso.requireLogin());
  app.use('/news', sso.detectLogin());
  if (options.serverApi) app.use('/board', sso.requireLogin({ groups: ['1013'] }));
  addRoutes?.(app, sso);
  app.get(['/members/away', '/news/away'], (_req, res) => res.redirect(elsewhere));
  app.get('/sign-in', (req, res) => {
    const { action, fields } = req.luminate.loginForm;
    const hidden = Object.entries(fields).map(
      ([name, value]) =>
        `<input type="hidden" name="${name}" value="${value.replaceAll('&', '&amp;')}">`,
    );
    res.send(
      `<form method="post" action="${action}">${hidden.join('')}<input name="user_name"><input name="password"><button>Go</button></form>`,
    );
  });
  const connectSrc = ["'self'", new URL(luminate.url).origin];
  app.get('/app', helmet.contentSecurityPolicy({ directives: { connectSrc } }), (req, res) => {
    res.send(page(req, '<script src="/auth/client.js"></script>'));
  });
  app.use((req, res) => res.send(page(req)));

  const loginTests = () =>
    luminate.requests.filter(
      (one) => one.url.includes('CRConsAPI') && one.parameters.method === 'loginTest',
    );
  return { url, app, front, elsewhere, sso, luminate, events, loginTests };
}

/** Chromium with a real profile, so that its own cookie policy applies. */
async function launchChromium({ thirdPartyCookies = false, cookies = true, profile, ...options }) {
  const preferences = join(profile, 'Default', 'Preferences');
  if (!existsSync(preferences)) {
    mkdirSync(join(profile, 'Default'));
    const settings = {
      cookie_controls_mode: thirdPartyCookies ? 0 : 1,
      default_content_setting_values: { cookies: cookies ? 1 : 2 },
    };
    writeFileSync(preferences, JSON.stringify({ profile: settings }));
  }
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: findProgram('chromium', 'chromium-browser'),
    ignoreHTTPSErrors: true,
    args: [
      ...ONLY_LOOPBACK,
      // A service worker's script does not heed ignoreHTTPSErrors.
      '--ignore-certificate-errors',
    ],
    ...options,
  });
  context.setDefaultTimeout(20_000);
  return context;
}

let shared, sharedProfile;
afterAll(async () => {
  await shared?.close();
  if (sharedProfile) rmSync(sharedProfile, { recursive: true, force: true, maxRetries: 5 });
});

/**
 * The tests of a file share one browser, and each gets it with no cookies and no tabs. A test that
 * closes the browser, or adds a script or a route to all its tabs, passes options to get its own.
 */
export async function openChromium(options?) {
  if (options) {
    const { profile = scratchFolder() } = options;
    const context = await launchChromium({ ...options, profile });
    afterTest(() => context.close());
    return { context, profile, page: context.pages()[0] };
  }
  sharedProfile ??= mkdtempSync(join(tmpdir(), 'luminate-sso-'));
  const context = (shared ??= await launchChromium({ profile: sharedProfile }));
  await context.clearCookies();
  // The first tab stays, since closing the last one would end the browser.
  afterTest(() =>
    Promise.all(
      context
        .pages()
        .slice(1)
        .map((tab) => tab.close()),
    ),
  );
  return { context, page: await context.newPage() };
}

/** Starts a navigation without waiting for pages that submit themselves. */
export const go = (tab, url) => tab.goto(url, { waitUntil: 'commit' });

export async function typePassword(tab, password = 'demo-member', userName = 'member') {
  await tab.fill('[name=user_name]', userName);
  await tab.fill('[name=password]', password);
  await tab.press('[name=password]', 'Enter');
}

export async function expectPage(tab, url, heading) {
  await tab.getByRole('heading', { name: heading, exact: true }).waitFor();
  expect(tab.url()).toBe(url);
}

export async function logInAtLuminate(tab, { luminate }, password?, userName?) {
  await tab.goto(`${luminate.url}/UserLogin`);
  await typePassword(tab, password, userName);
  await tab.getByText('You are logged in').waitFor();
}
