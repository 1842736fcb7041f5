import { once } from 'node:events';
import { get } from 'node:https';
import helmet from 'helmet';
import { stopClock } from '../support/clock';
import { showUser, startSite } from '../support/site';
import { NAVIGATION } from '../support/visitor';
import { startNginx } from './nginx';

test("the manual's nginx block has room for a full session cookie beside the longest trip by GET", async () => {
  const clock = stopClock();
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  const groups = Array.from({ length: 680 }, (_, index) => String(1000 + 1300 * index));
  const switches = { people: [{ consId: '7', groups }], loginTestUrlCarries: 'nothing' };
  const options = {
    baseUrl: 'https://members.example.org',
    serverApi: true,
    loginTestMethod: 'GET',
    revalidate: { everySeconds: 60 },
  };
  const routes = (app, sso) => app.use(helmet(), sso, sso.requireLogin(), showUser);
  const site = await startSite(options, { routes, switches });
  const cookie = await site.luminate.cookieFor(site.app, '7');

  // A re-check sends the cookie and the redirect to Luminate in one response.
  clock.advance(400);
  const path = `/${'a'.repeat(1023)}`;
  const request = get({
    ...(await startNginx(site.port)),
    path,
    headers: { ...NAVIGATION, cookie },
  });
  const [response] = await once(request, 'response');
  response.resume();
  expect(response.statusCode).toBe(302);
  expect(response.rawHeaders.join(': ').length).toBeGreaterThan(8192);
});
