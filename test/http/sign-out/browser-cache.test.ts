// When a sign-out has the browser empty its cache. test/browser/library-history.test.ts shows why.
import { showUser, startSite } from '../../support/site';
import { NAVIGATION } from '../../support/visitor';

const FETCH = { 'sec-fetch-mode': 'cors', 'sec-fetch-dest': 'empty' };
const HTMX = { ...FETCH, 'hx-request': 'true' };
const TURBO = { ...FETCH, accept: 'text/html', 'x-turbo-request-id': '1' };
const IMAGE = { 'sec-fetch-mode': 'no-cors', 'sec-fetch-dest': 'image' };
const JSON_CALL = { ...FETCH, accept: 'application/json' };

const routes = (app, sso) =>
  app
    .use(sso)
    .get('/about', sso.optionalLogin())
    .get('/page', sso.requireLogin(), (_req, res) => res.send('<h1>For members</h1>'))
    .use('/members', sso.requireLogin())
    .use(showUser);

async function signOut(visitor, headers = NAVIGATION) {
  visitor.history = [];
  const first = await visitor.open('/auth/logout', { method: 'POST', headers });
  await visitor.open(first.headers['hx-redirect'] ?? first.json?.luminateLogoutUrl ?? '/');
  return visitor.history.flatMap((page) => page.headers['clear-site-data'] ?? []);
}

describe.each([
  ['a form', NAVIGATION],
  ['htmx', HTMX],
  ['Turbo', TURBO],
  ['a script', JSON_CALL],
])('a sign-out by %s', (_name, signOutHeaders) => {
  test.each([
    ['htmx', HTMX],
    ['Turbo', TURBO],
    ["Turbo's prefetch", { ...TURBO, purpose: 'prefetch' }],
    ['a page fetch', { ...FETCH, accept: '*/*' }],
  ])("empties the cache once, after %s has got a member's page", async (_how, headers) => {
    const visitor = await (await startSite({}, { routes })).signedIn();
    await visitor.send('/page', { headers });
    expect(await signOut(visitor, signOutHeaders)).toEqual(['"cache"']);
    expect(await signOut(visitor, signOutHeaders)).toEqual([]);
  });

  test('leaves it alone after plain pages, API calls and public pages by Turbo', async () => {
    const site = await startSite({}, { routes });
    const visitor = site.visitor('1001');
    await visitor.send('/about', { headers: TURBO });
    await visitor.open('/page');
    await visitor.send('/page', { method: 'HEAD', headers: FETCH });
    // A missing favicon gets an HTML page too.
    await visitor.send('/page', { headers: IMAGE });
    expect((await visitor.send('/members', { headers: JSON_CALL })).status).toBe(200);
    expect(await signOut(visitor, signOutHeaders)).toEqual([]);
  });
});

test('it is emptied while Luminate is down, too', async () => {
  const site = await startSite({}, { routes });
  const visitor = await site.signedIn();
  await visitor.send('/members', { headers: TURBO });
  site.luminate.set({ outage: 'maintenance-page' });
  expect(await signOut(visitor)).toEqual(['"cache"']);
});

test('a local sign-out empties it, and so does the next, since the page has stayed', async () => {
  const visitor = await (await startSite({}, { routes })).signedIn();
  await visitor.send('/members', { headers: HTMX });
  const { headers } = await visitor.post('/auth/logout', { localOnly: true });
  expect([headers['clear-site-data'], await signOut(visitor)]).toEqual(['"cache"', ['"cache"']]);
});
