import { redisStore } from 'express-luminate-sso';
import format1 from '../fixtures/format-1.json';
import { stopClock } from '../support/clock';
import { startSite } from '../support/site';

let clock, site;

beforeEach(async () => {
  clock = stopClock(format1.writtenAt);
  const entries = { ...format1.redisEntries };
  const sendCommand = async ([name, key, value, ...flags]) => {
    if (name === 'GET') return entries[key] ?? null;
    if (flags.includes('NX') && key in entries) return null;
    entries[key] = value;
    return 'OK';
  };
  site = await startSite({
    ...format1.options,
    store: redisStore({ sendCommand }),
    revalidate: { everySeconds: 60 },
  });
});

const userWith = async (cookie) =>
  (await site.visitor().send('/auth/session', { headers: { cookie } })).json.user;

test('a format 1 cookie opens whole, login_test_url included', async () => {
  expect(await userWith(format1.cookies.live)).toEqual(format1.user);
  clock.advance(60);
  await userWith(format1.cookies.live);
  expect(site.luminate.requests).toMatchObject([{ url: format1.loginTestPath }]);
});

test('format 1 store entries still hold', async () => {
  expect(await userWith(format1.cookies.loggedOut)).toBeNull();
  expect(await userWith(format1.cookies.revoked)).toBeNull();
  expect((await site.visitor().post('/auth/verify', site.proof('1001'))).code).toBe('proof_spent');
});
