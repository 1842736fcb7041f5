import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { fileStore, redisStore } from 'express-luminate-sso';
import format1 from '../../fixtures/format-1.json';
import sealed from '../../fixtures/format-1-states.json';
import format2 from '../../fixtures/format-2.json';
import format3 from '../../fixtures/format-3.json';
import format4 from '../../fixtures/format-4.json';
import format5 from '../../fixtures/format-5.json';
import { stopClock } from '../../support/clock';
import { folderWith } from '../../support/scratch';
import { MEMBER, signedByLuminate, startSite, TRUSTEE } from '../../support/site';

let clock, site, entries;

const sendCommand = async ([name, key, value, ...flags]) => {
  if (name === 'GET') return entries[key] ?? null;
  if (flags.includes('NX') && key in entries) return null;
  entries[key] = value;
  return 'OK';
};

beforeEach(async () => {
  clock = stopClock(format1.writtenAt);
  entries = { ...format1.redisEntries };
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

test.each(['starting', 'asking', 'passwordSent', 'passwordWrong'])(
  "format 1's state %s starts over, and ends on its page",
  async (name) => {
    clock.advance(1);
    const { timestamp, signature } = site.proof(MEMBER);
    const query = `state=${sealed.states[name]}&cons_id=${MEMBER}&proof_ts=${timestamp}&proof=${signature}`;
    // The browser has somebody else's session, on which the trip must not end.
    const visitor = await site.signedIn(TRUSTEE);
    visitor.jar(site.luminate.url).set(...site.luminate.logIn(MEMBER).split('='));
    clock.advance(1);
    visitor.jar().set('__Host-luminate_session_browser', sealed.browserId);
    const page = await visitor.open(
      await signedByLuminate(site, `${site.url}/auth/callback?${query}`),
    );
    expect([page.path, page.json.user.consId]).toEqual([sealed.returnTo, MEMBER]);
  },
);

describe('format 2', () => {
  test('a session with an unconfirmed login_test_url opens, and is not ended by it', async () => {
    clock.advance(70);
    expect(await userWith(format2.cookies.unconfirmed)).toEqual({ consId: TRUSTEE });
    expect(site.luminate.requests).toMatchObject([{ url: format2.loginTestPath }]);
  });

  test.each([
    ['retried', TRUSTEE, 403],
    ['exceptFor1002', MEMBER, 403],
    ['exceptFor1002', TRUSTEE, 200],
  ])('the logout mark %s answers %s with %i', async (name, consId, status) => {
    clock.advance(1);
    const cookie = format2.cookies[name];
    const answer = await site.visitor().post('/auth/verify', site.proof(consId), { cookie });
    expect(answer.status).toBe(status);
  });

  test('a state that has met a password starts over as one that has, in its language', async () => {
    site = await startSite({ ...format1.options, locales: ['en_CA', 'fr_CA'] });
    const { text } = await site.visitor().send(`/auth/password?state=${format2.states.refused}`);
    expect(text).toMatch(/lang="fr.*name="password"/s);
    const cookie = format2.cookies.unconfirmed;
    const onward = await site
      .visitor()
      .send(`/auth/start?state=${format2.states.refused}`, { headers: { cookie } });
    expect(onward.headers.location).toContain('/auth/start?');
  });
});

describe('format 3', () => {
  const { session, browser, asked, id, mark } = format3.cookies;
  const verify = (consId, ...cookies) =>
    site.visitor().post('/auth/verify', site.proof(consId), { cookie: cookies.join('; ') });

  test('a session opens beside its own logout id, and beside no other', async () => {
    expect(await userWith(`${session}; ${id}`)).toEqual({ consId: TRUSTEE });
    expect(await userWith(`${session}; ${id.replace(/=.*/, '=another-one0')}`)).toBeNull();
    expect(await userWith(`${format1.cookies.live}; ${id}`)).toBeNull();
  });

  test.each([
    ['its own cookies', [id, mark]],
    ['its copy', [asked]],
  ])('the mark admits one person, by %s', async (_name, cookies) => {
    clock.advance(1);
    expect((await verify(MEMBER, ...cookies)).code).toBe('logged_out');
    expect((await verify(TRUSTEE, ...cookies)).status).toBe(200);
  });

  test("a login form's state still signs in", async () => {
    clock.advance(1);
    const { timestamp, signature } = site.proof(MEMBER);
    const query = `state=${format3.passwordState}&cons_id=${MEMBER}&proof_ts=${timestamp}&proof=${signature}`;
    const { location } = await site
      .visitor()
      .send(await signedByLuminate(site, `${site.url}/auth/callback?${query}`), {
        headers: { cookie: [session, browser, id, mark].join('; ') },
      });
    expect([location, site.eventsOf('login').length]).toEqual([`${site.url}/members/a`, 1]);
  });
});

describe('format 4', () => {
  test("the browser cookie says which page's trip has ended", async () => {
    const headers = { cookie: format4.cookies.browser };
    const ask = async (page) =>
      (await site.visitor().send(`/auth/session?page=${page}`, { headers })).json;
    expect((await ask(format4.pageId)).ended).toBe(`${format4.pageId}~${format1.writtenAt}`);
    expect(await ask('another0')).toEqual({ user: null });
  });

  test("a login form's state signs in, and names its page", async () => {
    clock.advance(1);
    const { timestamp, signature } = site.proof(MEMBER);
    const query = `state=${format4.passwordState}&cons_id=${MEMBER}&proof_ts=${timestamp}&proof=${signature}`;
    const visitor = site.visitor();
    visitor.jar().set(...format4.cookies.browser.split('='));
    await visitor.send(await signedByLuminate(site, `${site.url}/auth/callback?${query}`));
    expect((await visitor.send(`/auth/session?page=${format4.pageId}`)).json).toEqual({
      user: { consId: MEMBER },
      ended: `${format4.pageId}~${Date.now()}`,
    });
  });
});

describe('format 5', () => {
  beforeEach(async () => {
    const files = Object.entries(format5.files);
    const folder = folderWith(Object.fromEntries(files.map(([name, { text }]) => [name, text])));
    for (const [name, { expiry }] of files) utimesSync(join(folder, name), expiry, expiry);
    site = await startSite({ ...format1.options, store: fileStore({ folder }) });
  });

  test("a session opens with the file store's entries, which still hold", async () => {
    expect(await userWith(format5.cookies.live)).toEqual({ consId: MEMBER });
    expect(await userWith(format5.cookies.loggedOut)).toBeNull();
    expect(await userWith(format5.cookies.revoked)).toBeNull();
    expect((await site.visitor().post('/auth/verify', site.proof(MEMBER))).code).toBe(
      'proof_spent',
    );
  });

  test('it opens in no other store', async () => {
    site = await startSite(format1.options);
    expect(await userWith(format5.cookies.live)).toBeNull();
  });

  test("a sign-out's state ends the session that it carries", async () => {
    await site.visitor().send(`/auth/start?state=${format5.stateThatEndsLive}`);
    expect(await userWith(format5.cookies.live)).toBeNull();
  });
});

test("a session of an earlier format gets the store's id when it is renewed", async () => {
  site = await startSite({ ...format1.options, store: redisStore({ sendCommand }) });
  clock.advance(600);
  const { cookies } = await site
    .visitor()
    .send('/members', { headers: { cookie: format1.cookies.live } });
  const [renewed] = cookies[0].split(';');
  expect(await userWith(renewed)).toEqual(format1.user);
  entries = {};
  clock.advance(1);
  expect(await userWith(renewed)).toBeNull();
});

test.each(['out', 'out.retried', '1797724800000.xRFTTiB1hanMs2-o'])(
  "format 2's mark %s outranks an older sign-out that was confirmed",
  async (mark) => {
    site = await startSite({}, { switches: { logout: 'error' } });
    const visitor = site.visitor();
    await visitor.open('/auth/logout', { method: 'POST' });
    visitor.jar().set('luminate_session_asked', mark);
    visitor.jar(site.luminate.url).set(...site.luminate.logIn(MEMBER).split('='));
    for (let round = 0; round < 2; round++) {
      expect((await visitor.open('/members')).text).toContain('name="password"');
    }
  },
);

test("format 1's logout mark still holds", async () => {
  const cookie = '__Host-luminate_session_asked=out';
  const answer = await site.visitor().post('/auth/verify', site.proof('7'), { cookie });
  expect(answer.code).toBe('logged_out');
});
