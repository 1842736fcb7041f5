import compression from 'compression';
import { stopClock } from '../support/clock';
import { snippet } from '../support/manual';
import { MEMBER } from '../support/site';
import { expectPage, go, openChromium, startTwoSites, typePassword } from './two-sites';

test('a guarded event stream behind compression arrives while it is still open', async () => {
  const site = await startTwoSites({}, {}, (app) =>
    app.get('/members/events', (_req, res) => {
      res.set({ 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-cache, no-transform' });
      res.write('data: A heron\n\n');
    }),
  );
  site.front.use(compression());
  const { page } = await openChromium();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);

  await page.evaluate(`new EventSource('/members/events').onmessage = ({ data }) =>
    (document.querySelector('h1').textContent = data)`);
  await expectPage(page, `${site.url}/members/page`, 'A heron');
});

test('after a sign-out, Back shows no name on a page behind optionalLogin', async () => {
  const site = await startTwoSites({}, {}, (app, sso) => app.use('/about', sso.optionalLogin()));
  const { page } = await openChromium();
  await go(page, `${site.url}/auth/login?returnTo=/about`);
  await typePassword(page);
  await expectPage(page, `${site.url}/about`, MEMBER);
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expectPage(page, `${site.url}/`, 'anonymous');
  await page.goBack();
  await expectPage(page, `${site.url}/about`, 'anonymous');
});

test("the manual's line keeps a session alive on a page that loads nothing for an hour", async () => {
  const site = await startTwoSites();
  const { page } = await openChromium();
  await page.clock.install();
  await go(page, `${site.url}/members/page`);
  await typePassword(page);
  await expectPage(page, `${site.url}/members/page`, MEMBER);

  await page.evaluate(snippet('docs/recipes.md', "method: 'HEAD'"));
  const clock = stopClock();
  for (let minute = 10; minute <= 60; minute += 10) {
    clock.advance(600);
    const answered = page.waitForResponse(`${site.url}/members/page`);
    await page.clock.fastForward(600_000);
    await answered;
  }
  expect(await page.evaluate('fetch("/members/recording").then(({ status }) => status)')).toBe(200);
});
