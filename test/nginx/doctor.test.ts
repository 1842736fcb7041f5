import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { spawnCli } from '../support/doctor';
import { doctorOnPage, expectFailure, expectPass } from '../support/page-doctor';
import { scratchFile } from '../support/scratch';
import { listen } from '../support/servers';
import { startLuminate } from '../support/site';
import { startNginx } from './nginx';

/** Runs `doctor --page` on an app behind the manual's block, over HTTPS. */
async function doctorBehindNginx(rules, { isBaseUrlLocal = false } = {}) {
  const app = express();
  const port = await listen(createServer(app));
  const [luminate, nginx] = [await startLuminate(), await startNginx(port, { cacheRules: rules })];
  const page = `https://127.0.0.1:${nginx.port}/members`;
  const url = isBaseUrlLocal ? `http://localhost:${port}` : new URL(page).origin;
  const sso = luminateSso({ ...luminate.options, baseUrl: url });
  app.use(sso).get('/members', sso.requireLogin(), (_req, res) => res.send('For members'));
  const env = { NODE_EXTRA_CA_CERTS: scratchFile(nginx.ca) };
  return doctorOnPage({ luminate, url }, page, { env, run: spawnCli });
}

test.each([
  undefined,
  'proxy_cache_valid 200 302 1m;',
  'limit_req_zone $binary_remote_addr zone=rate:1m rate=10r/s; limit_req zone=rate burst=10 nodelay;',
])("doctor --page passes the manual's block, with the further rules %j", async (rules) =>
  expectPass(await doctorBehindNginx(rules)),
);

test.each([
  'proxy_cache_valid 200 1m; proxy_ignore_headers Cache-Control;',
  'proxy_cache_valid 1m; proxy_ignore_headers Cache-Control;',
  'proxy_cache_valid 200 1m; proxy_ignore_headers Cache-Control; map $uri $skip { /members 1; } proxy_no_cache $skip;',
  'proxy_cache_valid 1m; proxy_ignore_headers Cache-Control Set-Cookie;',
])('it blames the cache for "%s"', async (rules) => {
  expectFailure(await doctorBehindNginx(rules), /cache has kept.*obey Cache-Control/);
});

test('it fails a baseUrl that was left at localhost, though it could sign in there', async () => {
  expectFailure(await doctorBehindNginx(undefined, { isBaseUrlLocal: true }), /LUMINATE_BASE_URL/);
});

test("it fails a proxy that changes our cookies' path, since a browser would then drop them", async () => {
  expectFailure(
    await doctorBehindNginx('proxy_cookie_path / /app;'),
    /Set-Cookie headers unchanged/,
  );
});
