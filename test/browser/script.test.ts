import { eventually } from '../support/servers';
import { MEMBER, TRUSTEE } from '../support/site';
import { expectPage, logInAtLuminate, openChromium, startTwoSites } from './two-sites';

async function setUp({ thirdPartyCookies = true, options = {}, switches = {} } = {}) {
  const site = await startTwoSites(options, switches);
  const { page, context } = await openChromium({ thirdPartyCookies });
  const luminateTab = await context.newPage();
  await page.goto(`${site.url}/app`);
  return {
    site,
    page,
    luminateTab,
    check: () => page.evaluate('luminateSso.check().catch((error) => error.code)'),
    watch: () =>
      page.evaluate(`window.changes = []; window.errors = [];
        window.stopWatching = luminateSso.watch((change) => changes.push([change.type, change.user?.consId ?? null]),
          { everySeconds: 1, onError: (error) => errors.push(error.code) }); 0`),
    expectChanges: (expected) =>
      eventually(async () => expect(await page.evaluate('changes')).toEqual(expected)),
    async moreLooks(count) {
      const before = site.loginTests().length;
      await eventually(() =>
        expect(site.loginTests().length).toBeGreaterThanOrEqual(before + count),
      );
    },
  };
}

test.each([
  [{}, {}],
  [{}, { answerFormat: 'xml', anonymousAs: 'cons-id-0' }],
  [{}, { answerFormat: 'json-with-stray-characters', encoding: 'utf-8-bom', extraRedirect: true }],
  [{ identityProof: 'back-channel' }, {}],
])('check() signs in with no redirect, with %j on a site with %j', async (options, switches) => {
  const { site, page, luminateTab, check } = await setUp({ options, switches });
  expect(await check()).toEqual({ user: null, seenAtLuminate: false });
  await logInAtLuminate(luminateTab, site);

  // Two at once share a proof, as two tabs would.
  const signedIn = { user: { consId: MEMBER }, seenAtLuminate: true };
  expect(await Promise.all([check(), check()])).toEqual([signedIn, signedIn]);
  await page.reload();
  await expectPage(page, `${site.url}/app`, MEMBER);

  await page.evaluate('void luminateSso.logout("/app?bye")');
  await expectPage(page, `${site.url}/app?bye`, 'anonymous');
  await page.waitForLoadState();
  expect(await check()).toEqual({ user: null, seenAtLuminate: false });
});

test('with third-party cookies blocked the page falls back to the redirect, and keeps that session', async () => {
  const { site, page, luminateTab, check, watch, expectChanges, moreLooks } = await setUp({
    thirdPartyCookies: false,
  });
  await logInAtLuminate(luminateTab, site);
  expect(await check()).toEqual({ user: null, seenAtLuminate: false });

  await page.evaluate('luminateSso.login()');
  await expectPage(page, `${site.url}/app`, MEMBER);
  await page.waitForLoadState();
  await watch();
  await moreLooks(3);
  await expectChanges([['login', MEMBER]]);
  expect(await check()).toEqual({ user: { consId: MEMBER }, seenAtLuminate: false });
});

test('the watch reports a login, a logout and the next login, and an outage is none of them', async () => {
  const { site, page, luminateTab, watch, expectChanges, moreLooks } = await setUp();
  await watch();
  await logInAtLuminate(luminateTab, site);
  await expectChanges([['login', MEMBER]]);

  for (const outage of ['maintenance-page', 'internal-error']) {
    site.luminate.set({ outage });
    await moreLooks(2);
  }
  site.luminate.set({ outage: 'none' });
  expect(new Set(await page.evaluate('errors'))).toEqual(
    new Set(['luminate_unavailable', 'luminate_error']),
  );
  await expectChanges([['login', MEMBER]]);

  await page.evaluate('sessionStorage.setItem("htmx-history-cache", "A page kept for Back")');
  await luminateTab.getByRole('link', { name: 'Log out' }).click();
  await expectChanges([
    ['login', MEMBER],
    ['logout', null],
  ]);
  expect(await page.evaluate('luminateSso.session()')).toBeNull();
  expect(await page.evaluate('sessionStorage.getItem("htmx-history-cache")')).toBeNull();

  await logInAtLuminate(luminateTab, site, 'demo-trustee', 'trustee');
  await expectChanges([
    ['login', MEMBER],
    ['logout', null],
    ['login', TRUSTEE],
  ]);
});

test('the watch rests while the tab is hidden, and ends when stopped', async () => {
  const { site, page, watch, moreLooks } = await setUp();
  // Headless tabs are never hidden, so the page is told that it is.
  const setHidden = (hidden) =>
    page.evaluate(`Object.defineProperty(document, 'hidden', { value: ${hidden}, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'))`);

  // Each look begins by fetching the session. The page's timers fire in order, so the watch has had
  // two turns by the time that this one fires.
  const looksInTwoTurns = (first = '') =>
    page.evaluate(`new Promise((resolve) => {
      const [realFetch, urls] = [fetch, []];
      fetch = (url, ...rest) => (urls.push(url), realFetch(url, ...rest));
      ${first};
      setTimeout(() => resolve(urls.filter((url) => url === '/auth/session').length), 2200);
    })`);

  await setHidden(true);
  await watch();
  expect(await looksInTwoTurns()).toBe(0);
  expect(site.loginTests()).toEqual([]);

  await setHidden(false);
  await moreLooks(2);
  expect(await looksInTwoTurns()).toBeGreaterThan(0);
  expect(
    await looksInTwoTurns("stopWatching(); document.dispatchEvent(new Event('visibilitychange'))"),
  ).toBe(0);
});

test('an origin that Luminate does not allow is an error, not "anonymous"', async () => {
  const { check } = await setUp({ switches: { allowedOrigins: [] } });
  expect(await check()).toBe('luminate_unavailable');
});

test('while Luminate hangs, the watch reports our own session, and its end on a restored page', async () => {
  const { site, page, luminateTab, check, expectChanges, watch } = await setUp();
  await logInAtLuminate(luminateTab, site);
  await check();
  site.luminate.set({ outage: 'hang' });
  await watch();
  await expectChanges([['login', MEMBER]]);
  await site.sso.revokeSessions(MEMBER);
  await page.evaluate(`dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }))`);
  await expectChanges([
    ['login', MEMBER],
    ['logout', null],
  ]);
  // The call to Luminate has yet to run out of time.
  expect(await page.evaluate('errors')).toEqual([]);
});

test('the script works without AbortSignal.timeout, as on iOS 15', async () => {
  const { site, page, luminateTab, check } = await setUp();
  await logInAtLuminate(luminateTab, site);
  await page.evaluate('delete AbortSignal.timeout');
  expect(await check()).toMatchObject({ user: { consId: MEMBER } });
  await page.evaluate('void luminateSso.logout()');
  await expectPage(page, `${site.url}/`, 'anonymous');
});

test('the watch reports no logout when it replaces a session that has ended', async () => {
  const { site, luminateTab, watch, expectChanges, moreLooks } = await setUp();
  await logInAtLuminate(luminateTab, site);
  await watch();
  await expectChanges([['login', MEMBER]]);
  await site.sso.revokeSessions(MEMBER);
  await eventually(() =>
    expect(site.events.filter(({ type }) => type === 'login')).toHaveLength(2),
  );
  await moreLooks(1);
  await expectChanges([['login', MEMBER]]);
});
