// Turbo and htmx keep copies of pages for Back, and put one page into the document of another.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { eventually, listen } from '../support/servers';
import { MEMBER, startLuminate } from '../support/site';
import { CACHING_BROWSERS } from './caching-browsers';
import { LIBRARIES } from './enhanced-pages';

const SETUPS = {
  ...LIBRARIES,
  'htmx 4 and its history cache': {
    ...LIBRARIES['htmx 4'],
    more: 'htmx4/dist/ext/hx-history-cache.js',
  },
  'an app that clears its storage': {
    ...LIBRARIES['htmx 4'],
    ending: '<script>localStorage.clear()</script>',
  },
};
const PLAIN = 'data-turbo="false" hx-boost="false"';

async function startSite({ file, more = file, body, ending = '' }) {
  const app = express();
  const url = `http://localhost:${await listen(createServer(app))}`;
  const luminate = await startLuminate({ hostname: 'localhost' });
  const sso = luminateSso({ ...luminate.options, baseUrl: url, onEvent: () => undefined });
  const scripts = [...new Set([file, more])].map((path) => `<script src="/lib/${path}"></script>`);
  app.use(sso).use('/members', sso.requireLogin()).use('/lib', express.static('node_modules'));
  app.get('/members/data', (_req, res) => res.json('SECRET /data'));
  app.get('/greeting', (req, res) => {
    res.set('Cache-Control', 'private, max-age=3600');
    res.send(`<script src="/auth/client.js"></script><h1>${req.luminate.user ? 'SECRET' : 'Public'} /greeting</h1>
      <form method="post" action="/auth/logout"><button id="form">Sign out</button></form>`);
  });
  app.use(({ path }, res) =>
    res.send(`<!doctype html><head>${scripts.join('')}<script src="/auth/client.js"></script>${path === '/' ? ending : ''}</head><body ${body}>
      <h1>${path.startsWith('/members') ? 'SECRET' : 'Public'} ${path}</h1>
      <a id="a" href="/members/a">A</a> <a id="b" href="/members/b">B</a> <a id="home" href="/home">Home</a>
      <button id="data" onclick="fetch('/members/data').then(async (data) => document.querySelector('h1').textContent = await data.json())">Data</button>
      <script>document.addEventListener('reset', (event) => event.preventDefault())</script>
      <input name="email"> <input name="amount" value="25"> <button id="fill" onclick="document.querySelector('input').value = 'SECRET'; document.querySelector('h1').textContent = '/fill'">Fill</button>
      <form method="post" action="/auth/logout"><button id="library">Sign out</button></form>
      <form method="post" action="/auth/logout" ${PLAIN}><button id="form">Sign out</button></form>
      <a id="greeting" href="/greeting" ${PLAIN}>Greeting</a> <a id="away" href="/away" ${PLAIN}>Away</a>
      <a id="link" href="/auth/logout" ${PLAIN}>Sign out</a>
      <button id="script" onclick="luminateSso.logout()">Sign out</button>`),
  );
  return { url, luminate, cookie: await luminate.cookieFor(url, MEMBER) };
}

describe.each(Object.keys(CACHING_BROWSERS))('in %s', (browser) => {
  async function signOutAndGoBack(setup, links, way, outage = 'none') {
    const { url, luminate, cookie } = await startSite(SETUPS[setup]);
    const { page, read } = await CACHING_BROWSERS[browser]();
    const heading =
      'document.readyState === "complete" && document.querySelector("h1")?.textContent';
    const expectHeading = (text) =>
      eventually(async () => expect(await read(heading)).toMatch(text));
    await page.goto(`${url}/start`);
    await page.evaluate(`document.cookie = '${cookie}; Path=/'`);
    for (const id of links) {
      await page.click(`#${id}`);
      await expectHeading(new RegExp(`/${id}$`));
      await sleep(200);
    }
    luminate.set({ outage });
    await page.click(`#${way}`);
    if (way === 'link') {
      await expectHeading('Sign out?');
      await page.click('button');
    }
    await expectHeading(outage === 'none' ? /^Public \/$/ : 'may still be open');

    const shown = 'document.body.innerText + document.querySelector("input")?.value';
    for (let presses = 0; presses < links.length + (way === 'link'); presses++) {
      const before = await read(`[location.href, performance.timeOrigin].join()`);
      await eventually(() => read('void setTimeout(() => history.back())'));
      await eventually(async () =>
        expect(await read(`[location.href, performance.timeOrigin].join()`)).not.toBe(before),
      );
      await sleep(700);
      expect(await eventually(() => read(shown))).not.toContain('SECRET');
    }
    return read;
  }

  test.each([
    ['Turbo 8', 'library', ['a', 'b', 'home']],
    ['Turbo 8', 'form', ['a', 'b']],
    ['Turbo 8', 'link', ['a', 'b']],
    ['Turbo 8', 'script', ['a', 'b']],
    ['htmx 2', 'library', ['a', 'b']],
    ['htmx 2', 'form', ['a', 'b', 'home']],
    ['htmx 4', 'script', ['a', 'b']],
    ['htmx 4 and its history cache', 'library', ['a', 'b', 'home']],
    ['htmx 4 and its history cache', 'link', ['a', 'b']],
  ])(
    "with %s, Back shows no member's page after a sign-out by %s, at the end of %j",
    (setup, way, links) => signOutAndGoBack(setup, links, way),
  );

  test('nor does it after a sign-out while Luminate is down', () =>
    signOutAndGoBack('Turbo 8', ['a', 'b'], 'form', 'maintenance-page'));

  test.each([
    ['script', ['data']],
    ['form', ['data']],
    ['script', ['data', 'away']],
    ['form', ['greeting']],
    ['form', ['fill']],
    ['script', ['fill']],
  ])(
    "nor does it show a member's data on a public page, after a sign-out by %s at the end of %j",
    (way, links) => signOutAndGoBack('htmx 4', links, way),
  );

  test('nor does it if the app clears its storage after the sign-out', () =>
    signOutAndGoBack('an app that clears its storage', ['data'], 'form'));

  test("a page that is reloaded for that reason keeps the server's own values", async () => {
    const read = await signOutAndGoBack('htmx 4', ['fill'], 'form');
    expect(await read('document.querySelector("[name=amount]").value')).toBe('25');
  });
});
