import { once } from 'node:events';
import { get } from 'node:https';
import { text } from 'node:stream/consumers';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { serve } from '../support/servers';
import { MEMBER, startSite } from '../support/site';
import { startNginx } from './nginx';

test.each([
  { 'Cache-Control': 'public, max-age=3600' },
  { 'X-Accel-Expires': '3600' },
  { Expires: new Date(Date.now() + 3_600_000).toUTCString() },
])("nginx's cache gives no stranger a proxied page that came with %j", async (headers) => {
  let served = 0;
  const target = await serve((_req, res) => res.writeHead(200, headers).end(`page ${++served}`));
  const proxy = createProxyMiddleware({ target });
  const routes = (app, sso) => app.use(sso).use('/members', sso.requireLogin()).use(proxy);
  const site = await startSite({}, { routes });
  const nginx = await startNginx(site.port, { caches: true });
  async function ask(path, cookie = '') {
    const [response] = await once(get({ ...nginx, path, headers: { cookie } }), 'response');
    return [response.statusCode, await text(response)];
  }

  const cookie = await site.luminate.cookieFor(site.url, MEMBER);
  expect(await ask('/members/page', cookie)).toEqual([200, 'page 1']);
  expect(await ask('/members/page')).toEqual([302, '']);
  // The cache does keep the same page where no guard stands before it.
  expect([await ask('/open'), await ask('/open')]).toEqual(Array(2).fill([200, 'page 2']));
});
