import { eventually } from '../support/servers';
import { MEMBER } from '../support/site';
import { expectHeading, openFirefox, signInByKeyboard } from './firefox';
import { startTwoSites } from './two-sites';

test.each(['POST', 'GET'])(
  'Firefox signs in by %s, is recognised, and logs out',
  async (loginTestMethod) => {
    const site = await startTwoSites({ loginTestMethod });
    const { page } = await openFirefox();
    const go = (path) => page.evaluate(`location.assign('${site.url}${path}')`);

    await go('/members/page?a=1');
    await signInByKeyboard(page);
    await expectHeading(page, MEMBER);
    expect(await page.evaluate('location.href')).toBe(`${site.url}/members/page?a=1`);

    await site.sso.revokeSessions(MEMBER);
    await go('/news');
    await eventually(async () => expect(await page.evaluate('location.pathname')).toBe('/news'));
    await expectHeading(page, MEMBER);
    expect(site.events.filter(({ type }) => type === 'login')).toHaveLength(2);

    await page.click('button');
    await expectHeading(page, 'anonymous');
  },
);

test('behind a service worker that passes every request on, Firefox keeps a form and is greeted', async () => {
  const site = await startTwoSites({}, {}, (app) => {
    app.get('/worker.js', (_req, res) =>
      res
        .type('js')
        .send("addEventListener('fetch', (event) => event.respondWith(fetch(event.request)))"),
    );
    app.get('/write', (_req, res) =>
      res.send(
        '<h1>Write</h1><form method="post" action="/members/note"><button>Send</button></form>',
      ),
    );
  });
  const { page } = await openFirefox();
  await page.goto(`${site.luminate.url}/UserLogin`);
  await page.type('[name=user_name]', 'member');
  await page.type('[name=password]', 'demo-member');
  await page.click('button');
  await expectHeading(page, 'You are logged in');
  await page.goto(`${site.url}/auth/password`);
  await page.goto(site.url);
  await page.evaluate(
    "navigator.serviceWorker.register('/worker.js').then(() => navigator.serviceWorker.ready).then(() => 0)",
  );
  await page.goto(`${site.url}/write`);
  expect(await page.evaluate('Boolean(navigator.serviceWorker.controller)')).toBe(true);
  const ownFetch =
    "fetch('/members/page', { mode: 'same-origin', headers: { accept: 'text/html' } }).then(({ status }) => status)";
  expect(await page.evaluate(ownFetch)).toBe(401);

  await page.click('button');
  await expectHeading(page, 'Your form was not sent');
  await page.evaluate(`location.assign('${site.url}/news')`);
  await expectHeading(page, MEMBER);

  // Firefox calls another site's form same-origin here.
  for (const [policy, path, heading] of [
    ['strict-origin', '/auth/logout', 'That request came from another site'],
    ['no-referrer', '/auth/logout', 'Sign out?'],
    ['strict-origin', '/members/note', 'Please sign in'],
    ['no-referrer', '/members/note', 'Please sign in'],
  ]) {
    await page.goto(site.elsewhere);
    const markup = `<meta name=referrer content=${policy}><form method=post action=${site.url}${path}><button>`;
    await page.evaluate(`document.body.innerHTML = '${markup}'`);
    await page.click('button');
    await expectHeading(page, heading);
  }
  await page.goto(site.url);
  await expectHeading(page, MEMBER);
  await page.click('button');
  await expectHeading(page, 'anonymous');
});
