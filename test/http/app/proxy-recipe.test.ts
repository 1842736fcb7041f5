import { once } from 'node:events';
import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { WebSocket, WebSocketServer } from 'ws';
import { stopClock } from '../../support/clock';
import { runSnippet, snippet } from '../../support/manual';
import { listen } from '../../support/servers';
import { MEMBER, PASSWORD, SESSION, startLuminate } from '../../support/site';
import { NAVIGATION, Visitor } from '../../support/visitor';

const FORGED = { 'x-supporter-id': '2', x_supporter_id: '2', 'X.Supporter.Id': '2' };
const aboutVisitor = ({ headers }) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => /supporter|cookie/.test(name)));

let baseUrl, member, clock;

beforeEach(async () => {
  clock = stopClock();
  const olderSite = createServer((req, res) => {
    res.setHeader('Set-Cookie', ['PHPSESSID=1', `${SESSION}=; Max-Age=0`]);
    res.setHeader('Content-Type', 'application/json').end(JSON.stringify(aboutVisitor(req)));
  });
  new WebSocketServer({ server: olderSite }).on('connection', (socket, req) =>
    socket.send(JSON.stringify(aboutVisitor(req))),
  );
  const app = express();
  const server = createServer(app);
  baseUrl = `http://127.0.0.1:${await listen(server)}`;
  const recipe = snippet('docs/recipes.md', 'createProxyMiddleware');
  runSnippet(recipe.replace('8080', await listen(olderSite)), {
    app,
    server,
    createProxyMiddleware,
    sso: luminateSso({ ...(await startLuminate()).options, baseUrl }),
    process: { env: { LUMINATE_BASE_URL: baseUrl } },
  });
  member = new Visitor(baseUrl);
  await member.submit(await member.open('/index.php'), PASSWORD);
});

test('the older site learns the true id, and can neither read nor set our cookies', async () => {
  clock.advance(200);
  const page = await member.send('/index.php', { headers: { ...NAVIGATION, ...FORGED } });
  expect(page.json).toEqual({ 'x-supporter-id': MEMBER, cookie: 'PHPSESSID=1' });
  expect(page.cookies).toEqual(['PHPSESSID=1', expect.stringMatching(/^luminate_session=1\./)]);
  expect((await new Visitor(baseUrl).send('/index.php', { headers: FORGED })).status).toBe(302);
});

test("a socket reaches it only with a member's cookie, from our own page", async () => {
  async function greeting(headers) {
    const socket = new WebSocket(`${baseUrl.replace('http', 'ws')}/chat`, { headers });
    try {
      return JSON.parse((await once(socket, 'message'))[0]);
    } catch ({ message }) {
      return message;
    } finally {
      socket.terminate();
    }
  }
  const cookie = member.cookieHeader();
  expect(await greeting({ ...FORGED, cookie, origin: baseUrl })).toEqual({
    'x-supporter-id': MEMBER,
    cookie: 'PHPSESSID=1',
  });
  expect(await greeting({ ...FORGED, origin: baseUrl })).toContain('401');
  expect(await greeting({ cookie, origin: 'https://other.example.org' })).toContain('401');
});
