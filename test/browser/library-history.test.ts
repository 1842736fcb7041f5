// Turbo and htmx keep copies of pages for Back, and put one page into the document of another.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { eventually, listen } from '../support/servers';
import { MEMBER, startLuminate } from '../support/site';
import { CACHING_BROWSERS } from './caching-browsers';
import { LIBRARIES } from './enhanced-pages';

async function startSite(name) {
  const { file, body } = LIBRARIES[name];
  const app = express();
  const url = `http://localhost:${await listen(createServer(app))}`;
  const luminate = await startLuminate({ hostname: 'localhost' });
  const sso = luminateSso({ ...luminate.options, baseUrl: url });
  app.use(sso).use('/members', sso.requireLogin());
  app.get('/library.js', (_req, res) => res.sendFile(`node_modules/${file}`, { root: '.' }));
  app.use(({ path }, res) =>
    res.send(`<!doctype html><head><script src="/library.js"></script></head><body ${body}>
      <h1>${path.startsWith('/members') ? 'SECRET' : 'Public'} ${path}</h1>
      <a id="a" href="/members/a">A</a> <a id="b" href="/members/b">B</a> <a id="home" href="/home">Home</a>
      <form method="post" action="/auth/logout"><button>Sign out</button></form>`),
  );
  return { url, cookie: await luminate.cookieFor(url, MEMBER) };
}

describe.each(Object.keys(CACHING_BROWSERS))('in %s', (browser) => {
  describe.each(Object.keys(LIBRARIES))('with %s', (name) => {
    test.each([
      ['the home page', ['a', 'b', 'home']],
      ["a member's page", ['a', 'b']],
    ])("after a sign-out on %s, Back shows no member's page", async (_where, links) => {
      const { url, cookie } = await startSite(name);
      const { page, read } = await CACHING_BROWSERS[browser]();
      const heading = 'document.querySelector("h1")?.textContent ?? ""';
      const expectHeading = (text) =>
        eventually(async () => expect(await read(heading)).toMatch(text));
      await page.goto(`${url}/start`);
      await page.evaluate(`document.cookie = '${cookie}; Path=/'`);
      for (const id of links) {
        await page.click(`#${id}`);
        await expectHeading(new RegExp(`/${id}$`));
        await sleep(200);
      }
      await page.click('button');
      await expectHeading(/^Public \/$/);

      for (let presses = 0; presses < links.length; presses++) {
        await eventually(() => read('void setTimeout(() => history.back())'));
        await sleep(1000);
        expect(await eventually(() => read(heading))).not.toContain('SECRET');
      }
    });
  });
});
