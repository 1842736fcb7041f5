import { once } from 'node:events';
import { get } from 'node:https';
import { text } from 'node:stream/consumers';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { serve } from '../support/servers';
import { MEMBER, startSite } from '../support/site';
import { startNginx } from './nginx';

const greet = (req, res) =>
  res
    .set('Cache-Control', 'public, max-age=300')
    .send(`Hello ${req.luminate.user?.consId ?? 'visitor'}`);

/** nginx before the app, which passes `/members` and `/open` on to a site that sends `headers`. */
async function startCache(headers, cacheRules) {
  let served = 0;
  const target = await serve(({ url }, res) =>
    res.writeHead(200, url === '/plain' ? {} : headers).end(`page ${++served}`),
  );
  const proxy = createProxyMiddleware({ target });
  const routes = (app, sso) =>
    app.use(sso).get('/hello', greet).use('/members', sso.requireLogin()).use(proxy);
  const site = await startSite({}, { routes });
  const nginx = await startNginx(site.port, { cacheRules });
  async function ask(path, cookie = '') {
    const [response] = await once(get({ ...nginx, path, headers: { cookie } }), 'response');
    return [response.statusCode, await text(response)];
  }
  return { ask, cookie: await site.luminate.cookieFor(site.url, MEMBER) };
}

test.each([
  { 'Cache-Control': 'public, max-age=3600' },
  { 'X-Accel-Expires': '3600' },
  { Expires: new Date(Date.now() + 3_600_000).toUTCString() },
])("nginx's cache gives no stranger a proxied page that came with %j", async (headers) => {
  const { ask, cookie } = await startCache(headers, '');
  expect(await ask('/members/page', cookie)).toEqual([200, 'page 1']);
  expect(await ask('/members/page')).toEqual([302, '']);
  // The cache does keep the same page where no guard stands before it.
  expect([await ask('/open'), await ask('/open')]).toEqual(Array(2).fill([200, 'page 2']));
});

test.each(['0', '3600'])(
  'nor does one that ignores Cache-Control, if the page came with X-Accel-Expires: %s',
  async (seconds) => {
    const rules = 'proxy_cache_valid 200 1m; proxy_ignore_headers Cache-Control;';
    const { ask, cookie } = await startCache({ 'X-Accel-Expires': seconds }, rules);
    expect(await ask('/members/page', cookie)).toEqual([200, 'page 1']);
    expect(await ask('/members/page')).toEqual([302, '']);
    // This cache keeps any page that lacks the header.
    expect([await ask('/plain'), await ask('/plain')]).toEqual(Array(2).fill([200, 'page 2']));
  },
);

test('nor a page with no guard that has greeted a member', async () => {
  const { ask, cookie } = await startCache({}, '');
  expect(await ask('/hello', cookie)).toEqual([200, `Hello ${MEMBER}`]);
  expect(await ask('/hello')).toEqual([200, 'Hello visitor']);
});
