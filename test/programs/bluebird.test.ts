import { setTimeout as sleep } from 'node:timers/promises';
import { start } from '../support/processes';
import { MEMBER, startSite, TRUSTEE } from '../support/site';

test('with Bluebird as the global Promise, each request keeps its async context, a logout shuts the guard and an outage gives 503', async () => {
  // `site` only lends its visitors and its simulator.
  const site = await startSite({ baseUrl: 'https://example.org' });
  const revalidate = { everySeconds: 1, onOutage: 'deny' };
  const options = JSON.stringify({ ...site.luminate.options, baseUrl: site.url, revalidate });
  const app = await start(
    process.execPath,
    ['test/programs/bluebird-app.js', options],
    /port \d+\./,
  );
  const port = Number(/port (\d+)/.exec(app.stdout)[1]);
  const [leaver, stayer] = [MEMBER, TRUSTEE].map((id) => Object.assign(site.visitor(id), { port }));
  for (const visitor of [leaver, stayer]) expect((await visitor.open('/')).status).toBe(200);
  const allowed = await Promise.all([leaver, stayer].map((visitor) => visitor.send('/allowed')));
  expect(allowed.map(({ text }) => JSON.parse(text))).toEqual([MEMBER, TRUSTEE]);

  site.luminate.logOut(MEMBER);
  await sleep(1100);
  expect((await leaver.send('/')).status).toBe(302);

  site.luminate.set({ outage: 'maintenance-page' });
  expect((await stayer.send('/')).status).toBe(503);
  expect((await stayer.send('/')).status).toBe(503);
});
