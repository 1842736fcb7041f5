// A page with no guard is private once the app has read who is signed in.
import { createServer } from 'node:http';
import ejs from 'ejs';
import express from 'express';
import Handlebars from 'handlebars';
import { folderWith } from '../../support/scratch';
import { listen } from '../../support/servers';
import { MEMBER, showUser, startSite } from '../../support/site';

const PUBLIC = 'public, max-age=300';
const PRIVATE = 'private, no-store';

async function start(handler) {
  const routes = (app, sso) =>
    app
      .get('/before-sso', async (req, res) =>
        res.set('Cache-Control', PUBLIC).json(await sso.getUser(req)),
      )
      .use(sso, express.static(folderWith({ 'logo.svg': '' }), { maxAge: 300_000 }))
      .use('/members', sso.requireLogin(), showUser)
      .use((req, res) => handler(req, res, sso));
  const site = await startSite({}, { routes });
  return { site, member: await site.signedIn(), stranger: site.visitor() };
}

describe.each([
  ['the property', (req) => `${req.luminate.user?.consId}`],
  ['EJS', (_req, res) => ejs.render('<%= luminate.user?.consId %>', { ...res.locals })],
  ['Handlebars', (_req, res) => Handlebars.compile('{{luminate.user.consId}}')(res.locals)],
  ['a spread', (req) => `${{ ...req.luminate }.user?.consId}`],
  ['JSON.stringify', (req) => JSON.stringify(req.luminate)],
  ['getUser', async (req, _res, sso) => `${(await sso.getUser(req))?.consId}`],
])('a page that reads the user by %s', (_name, read) => {
  test.each(['before', 'after'])(
    'is private for a member, though the app says public %s that',
    async (when) => {
      const { member, stranger } = await start(async (req, res, sso) => {
        if (when === 'before') res.set('Cache-Control', PUBLIC);
        const text = await read(req, res, sso);
        if (when === 'after') res.set('Cache-Control', PUBLIC);
        res.send(text);
      });
      const page = await member.send('/');
      expect([page.text.includes(MEMBER), page.headers['cache-control']]).toEqual([true, PRIVATE]);
      const { headers } = await stranger.send('/');
      expect([headers['cache-control'], headers.vary]).toEqual([PUBLIC, undefined]);
    },
  );
});

test('so is one that calls getUser before sso', async () => {
  const { member, stranger } = await start(showUser);
  expect((await member.send('/before-sso')).headers['cache-control']).toBe(PRIVATE);
  expect((await stranger.send('/before-sso')).headers['cache-control']).toBe(PUBLIC);
});

test('a static file, and a page that reads no user, are the same for a member as for a stranger', async () => {
  const { member, stranger } = await start((req, res) =>
    res.set('Cache-Control', PUBLIC).send(req.luminate.loginUrl),
  );
  for (const path of ['/logo.svg', '/']) {
    const [{ headers }, expected] = [await member.send(path), await stranger.send(path)];
    expect(headers).toEqual({
      ...expected.headers,
      'cache-control': PUBLIC,
      date: expect.any(String),
    });
  }
});

test("the app may still let the member's own browser keep the page", async () => {
  const { member } = await start((req, res) =>
    showUser(req, res.set('Cache-Control', 'private, max-age=60')),
  );
  expect((await member.send('/')).headers['cache-control']).toBe('private, max-age=60');
});

test('a read after the headers have left gives the user, and changes nothing', async () => {
  const { member } = await start((req, res) => {
    res.set('Cache-Control', PUBLIC).flushHeaders();
    res.end(req.luminate.user.consId);
  });
  expect(await member.send('/')).toMatchObject({
    text: MEMBER,
    headers: { 'cache-control': PUBLIC },
  });
});

test('user is an own property that the app may replace', async () => {
  const { member } = await start((req, res) => {
    req.luminate.user = { ...req.luminate.user, role: 'editor' };
    res.json([Object.keys(req.luminate).includes('user'), res.locals.luminate.user]);
  });
  expect((await member.send('/')).json).toEqual([true, { consId: MEMBER, role: 'editor' }]);
});

test("a socket library's plain request has its user, though its response is only a stand-in", async () => {
  const { site, member } = await start(showUser);
  const server = createServer((req, res) =>
    site.sso(req, { setHeader() {}, end() {} }, async () =>
      res.end(`${req.luminate.user.consId} ${(await site.sso.getUser(req)).consId}`),
    ),
  );
  const answer = await fetch(`http://127.0.0.1:${await listen(server)}`, {
    headers: { cookie: member.cookieHeader() },
  });
  expect(await answer.text()).toBe(`${MEMBER} ${MEMBER}`);
});

const deepProxy = (value) =>
  value && typeof value === 'object'
    ? new Proxy(value, { get: (...access) => deepProxy(Reflect.get(...access)) })
    : value;

test.each([
  ['a proxy', (context) => new Proxy(context, {})],
  ['a proxy that wraps what it finds', deepProxy],
  ['an heir', (context) => Object.create(context)],
])('reading it through %s counts too', async (_name, wrap) => {
  const { member } = await start((req, res) => res.json(wrap(req.luminate).user));
  const { json, headers } = await member.send('/page');
  expect([json, headers['cache-control']]).toEqual([{ consId: MEMBER }, PRIVATE]);
});

test('getUser takes a deep proxy of the request', async () => {
  const routes = (app, sso) =>
    app.use(sso, (req, res, next) =>
      sso.getUser(deepProxy(req)).then((user) => res.json(user), next),
    );
  const site = await startSite({}, { routes });
  const member = site.visitor(MEMBER);
  await member.open('/auth/login');
  const { json, headers } = await member.send('/page');
  expect([json, headers['cache-control']]).toEqual([{ consId: MEMBER }, PRIVATE]);
});
