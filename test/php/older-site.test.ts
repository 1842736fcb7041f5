import { createHash, randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import { siteVariables } from '../support/doctor';
import { snippet } from '../support/manual';
import { edit, firstMessage, startProgram, untilListening } from '../support/manual-programs';
import { startQuietly } from '../support/processes';
import { scratchFile, scratchFolder } from '../support/scratch';
import { eventually, freePort, listen } from '../support/servers';
import { MEMBER, PASSWORD, startLuminate, TRUSTEE, TRUSTEE_PASSWORD } from '../support/site';
import { NAVIGATION, Visitor } from '../support/visitor';

const recipe = (marker) => snippet('docs/older-site.md', marker);
const AS_PRINTED = recipe('// proxy.mjs');
const PACKAGES = ['cookie-signature', 'http-proxy-middleware'];
const FORGED = { 'x-supporter-id': '2', x_supporter_id: '2', 'X.Supporter.Id': '2' };

async function startPhp(script = join(__dirname, 'older-site.php')) {
  const port = await freePort();
  const settings = ['-d', `session.save_path=${scratchFolder()}`];
  const server = ['-S', `127.0.0.1:${port}`, script];
  await untilListening(port, startQuietly('php', [...settings, ...server]));
  return port;
}

async function startProxy(code, olderPort) {
  const { url, program } = await startProgram(
    { 'proxy.mjs': code },
    {
      packages: PACKAGES,
      env: { OLDER_SITE_URL: `http://127.0.0.1:${olderPort}` },
    },
  );
  const visitor = new Visitor(url);
  await visitor.submit(await visitor.open('/index.php'), PASSWORD);
  return { url, visitor, program };
}

test("the next person at the computer gets nothing of the previous one's PHP session", async () => {
  const { visitor } = await startProxy(AS_PRINTED, await startPhp());
  await visitor.send('/index.php', { method: 'POST', form: { note: 'private' } });
  expect((await visitor.send('/index.php')).json).toMatchObject({ id: MEMBER, note: 'private' });
  const leftBehind = visitor.jar().get('PHPSESSID');

  const loginPage = await visitor.open('/auth/logout', { method: 'POST' });
  const page = await visitor.submit(loginPage, TRUSTEE_PASSWORD);
  expect(page.json).toMatchObject({ id: TRUSTEE, note: null, cookies: [] });
  // Nor does it help to put the old cookie back, with or without its signature.
  for (const value of [leftBehind, leftBehind.split('.')[0]]) {
    visitor.jar().set('PHPSESSID', value);
    expect((await visitor.send('/index.php')).json).toMatchObject({ id: TRUSTEE, note: null });
  }
  await visitor.send('/index.php', { method: 'POST', form: { note: 'their own' } });
  expect((await visitor.send('/index.php')).json.note).toBe('their own');
});

test('the older site learns the true id, and can neither read nor set our cookies', async () => {
  const { url, visitor } = await startProxy(AS_PRINTED, await startPhp());
  const page = await visitor.send('/index.php', { headers: { ...NAVIGATION, ...FORGED } });
  expect(page.json).toMatchObject({ id: MEMBER, cookies: ['PHPSESSID'] });
  expect(page.cookies).toEqual([]);
  expect(page.headers['cache-control']).toBe('private, no-store');
  expect((await new Visitor(url).send('/index.php', { headers: FORGED })).status).toBe(302);
});

test.each([
  ['as it is printed', ''],
  [
    'with body parsers before it',
    'app.use(express.json(), express.urlencoded({ extended: false }));',
  ],
])('%s, a form, JSON and an upload arrive', async (_name, parsers) => {
  const code = parsers ? edit(AS_PRINTED, 'const app = express();', `$&\n${parsers}`) : AS_PRINTED;
  const { url, visitor } = await startProxy(code, await startPhp());
  const form = [
    ['name', 'Zoë & 李'],
    ['gift[amount]', '5'],
    ['days[]', 'a'],
    ['days[]', 'b'],
  ];
  expect((await visitor.send('/index.php', { method: 'POST', form })).json.form).toEqual({
    name: 'Zoë & 李',
    gift: { amount: '5' },
    days: ['a', 'b'],
  });
  expect((await visitor.post('/index.php', { a: [1, 'é'] })).json.json).toEqual({ a: [1, 'é'] });

  const [bytes, body] = [randomBytes(500_000), new FormData()];
  body.set('file', new Blob([bytes]), 'photo.jpg');
  const headers = { cookie: visitor.cookieHeader() };
  const answer = await fetch(`${url}/index.php`, { method: 'POST', headers, body });
  expect((await answer.json()).upload).toBe(createHash('md5').update(bytes).digest('hex'));
});

test("a redirect to PHP's own address stays on the public one, and others are left alone", async () => {
  const { url, visitor } = await startProxy(AS_PRINTED, await startPhp());
  const locationAfter = async (query) =>
    (await visitor.send(`/index.php?${query}`)).headers.location;
  for (const status of [301, 302, 303]) {
    expect(await locationAfter(`redirect=${status}`)).toBe(`${url}/saved.php?a=1`);
  }
  for (const to of ['/relative', 'https://pay.example.org/']) {
    expect(await locationAfter(`redirect=302&to=${to}`)).toBe(to);
  }
});

test("the older site's Log out link ends its own session, and then ours", async () => {
  const { visitor } = await startProxy(AS_PRINTED, await startPhp());
  await visitor.send('/index.php', { method: 'POST', form: { note: 'private' } });
  const loginPage = await visitor.submit(await visitor.open('/logout.php'));
  expect(await visitor.user()).toBeNull();
  expect((await visitor.submit(loginPage, PASSWORD)).json).toMatchObject({
    id: MEMBER,
    note: null,
  });
});

test('a public page works for nobody and for a member, and takes no id from the visitor', async () => {
  const { url, visitor } = await startProxy(AS_PRINTED, await startPhp());
  await visitor.send('/index.php', { method: 'POST', form: { note: 'private' } });
  expect((await visitor.send('/example-public.php')).json).toMatchObject({
    id: MEMBER,
    note: 'private',
  });

  const stranger = new Visitor(url);
  stranger.jar().set('PHPSESSID', visitor.jar().get('PHPSESSID'));
  const headers = { ...NAVIGATION, ...FORGED };
  expect((await stranger.send('/example-public.php', { headers })).json).toMatchObject({
    id: null,
    note: null,
  });
  const hook = await stranger.post('/example-webhook.php', { gift: 5 }, FORGED);
  expect(hook.json).toMatchObject({ id: null, json: { gift: 5 }, cookies: ['PHPSESSID'] });
  expect((await new Visitor(url).post('/example-webhook.php', {})).cookies).toEqual([]);
  for (const path of [
    '/example-public.php?page=members',
    '/example-public.php/../index.php',
    '/example-webhook.php',
  ]) {
    expect((await stranger.send(path)).status).toBe(302);
  }
});

test("a script can read and write the shared cookies, and no other of the older site's", async () => {
  const { visitor } = await startProxy(AS_PRINTED, await startPhp());
  await visitor.send('/index.php?header=Set-Cookie: example_token=plain');
  expect(visitor.jar().get('example_token')).toBe('plain');
  const { cookies } = (await visitor.send('/index.php')).json;
  visitor.jar().set('unlisted', 'by a script');
  expect((await visitor.send('/index.php')).json.cookies).toEqual(cookies);
  expect(cookies).toEqual(['PHPSESSID', 'example_token']);
  visitor.jar().set('example_token', 'a PHPSESSID=stolen');
  expect((await visitor.send('/index.php')).json.cookies).toEqual(['PHPSESSID']);
});

test.each([
  ['private', 'private, no-store'],
  ['private, max-age=0, no-transform', 'private, no-store, no-transform'],
  ['private, max-age=60', 'private, max-age=60'],
  ['public, max-age=60', 'private, no-store'],
])("the older site's Cache-Control: %s reaches a member as %s", async (given, sent) => {
  const { visitor } = await startProxy(AS_PRINTED, await startPhp());
  const { headers } = await visitor.send(`/index.php?header=Cache-Control: ${given}`);
  expect(headers['cache-control']).toBe(sent);
});

test('with HTTPS in front, the older site is told so, and its redirects and cookies stay on it', async () => {
  const luminate = await startLuminate();
  const baseUrl = 'https://members.example.org';
  const env = {
    ...siteVariables(luminate),
    LUMINATE_BASE_URL: baseUrl,
    OLDER_SITE_URL: `http://127.0.0.1:${await startPhp()}`,
  };
  const { url } = await startProgram({ 'proxy.mjs': AS_PRINTED }, { packages: PACKAGES, env });
  const headers = { cookie: await luminate.cookieFor(url, MEMBER), x_forwarded_proto: 'http' };
  const get = (query) => new Visitor(url).send(`/index.php?${query}`, { headers });

  const page = await get('');
  expect([page.json.protocol, page.cookies]).toEqual([
    'https',
    [expect.stringMatching(/^PHPSESSID=.*; Secure$/)],
  ]);
  const locationOf = async (to) => (await get(`redirect=301&to=${to}`)).headers.location;
  expect(await locationOf('http://members.example.org/folder/')).toBe(`${baseUrl}/folder/`);
  expect(await locationOf('http://members.example.org.invalid/')).toBe(
    'http://members.example.org.invalid/',
  );
});

test('an older site that is down gets a page and a line in the log, and a path is refused at start-up', async () => {
  const { visitor, program } = await startProxy(AS_PRINTED, await freePort());
  expect(await visitor.send('/index.php?secret=1')).toMatchObject({
    status: 502,
    text: expect.stringContaining('try again'),
  });
  await eventually(() => expect(program.stderr).toContain('did not answer (ECONNREFUSED)'));
  expect(program.stderr).not.toContain('secret');
  expect((await visitor.send('/logout.php')).headers.location).toBe('/auth/logout');
  await expect(startProxy(AS_PRINTED, '8080/wiki')).rejects.toThrow('must have no path');
});

test("the manual's lines of PHP read the id, and refuse a request without it", async () => {
  const port = await startPhp(scratchFile(`${recipe('<?php')}echo $supporterId;`));
  const { url, visitor } = await startProxy(AS_PRINTED, port);
  expect((await visitor.send('/index.php')).text).toBe(MEMBER);
  expect((await new Visitor(url).send('/example-public.php')).status).toBe(403);
});

// PHP's built-in server has no WebSockets, so a Node server stands in.
test("with the listener from the sockets recipe, only a member's socket from our own page gets through", async () => {
  const olderSite = createServer((_req, res) => res.setHeader('Set-Cookie', 'sid=1').end());
  new WebSocketServer({ server: olderSite }).on('connection', (socket, { headers }) =>
    socket.send(
      JSON.stringify(Object.entries(headers).filter(([name]) => /supporter|cookie/.test(name))),
    ),
  );
  const [listener] = /^server\.on\('upgrade'.*/ms.exec(
    snippet('docs/recipes.md', '// sockets.mjs'),
  );
  const code = AS_PRINTED + edit(listener, /sockets\.handleUpgrade.*/, recipe('proxy.upgrade'));
  const { url, visitor } = await startProxy(code, await listen(olderSite));

  const cookie = visitor.cookieHeader();
  const seen = JSON.parse(await firstMessage(url, { ...FORGED, cookie, origin: url }));
  expect(Object.fromEntries(seen)).toEqual({ 'x-supporter-id': MEMBER, cookie: 'sid=1' });
  expect(await firstMessage(url, { ...FORGED, origin: url })).toContain('401');
  expect(await firstMessage(url, { cookie, origin: 'https://other.example.org' })).toContain('401');
});
