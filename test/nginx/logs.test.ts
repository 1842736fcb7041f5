import { once } from 'node:events';
import { get } from 'node:https';
import { eventually } from '../support/servers';
import { startSite } from '../support/site';
import { startNginx } from './nginx';

test("the manual's nginx block logs every query but the callback's", async () => {
  const { readLog, ...nginx } = await startNginx((await startSite()).port);
  for (const path of ['/auth/callback?proof=1', '/auth/callback/?proof=2', '/open?last=1']) {
    (await once(get({ ...nginx, path }), 'response'))[0].resume();
  }
  await eventually(() => expect(readLog()).toContain('"GET /open?last=1"'));
  expect(readLog()).toMatch(/"GET \/auth\/callback".*"GET \/auth\/callback\/"/s);
  expect(readLog()).not.toContain('proof');
});
