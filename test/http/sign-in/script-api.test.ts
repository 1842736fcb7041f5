import { gzipSync } from 'node:zlib';
import express from 'express';
import { stopClock } from '../../support/clock';
import { callbackFor, MEMBER, startSite, TRUSTEE, TRUSTEE_PASSWORD } from '../../support/site';

const JSON_TYPE = { 'content-type': 'application/json' };

describe.each([
  ['no parser', []],
  ['express.json()', [express.json()]],
  ['express.text()', [express.text({ type: '*/*' })]],
  ['express.raw()', [express.raw({ type: '*/*' })]],
  ['express.urlencoded()', [express.urlencoded({ extended: false })]],
])('POST /auth/verify after %s', (_name, parsers) => {
  let site, visitor;
  beforeEach(async () => {
    site = await startSite({}, { routes: (app, sso) => app.use(...parsers, sso) });
    visitor = site.visitor();
  });

  test('signs in, with strings or numbers', async () => {
    expect((await visitor.post('/auth/verify', site.proof(MEMBER))).json).toEqual({
      user: { consId: MEMBER },
    });
    const { timestamp, signature } = site.proof(TRUSTEE);
    await visitor.post('/auth/verify', {
      cons_id: Number(TRUSTEE),
      timestamp: Number(timestamp),
      signature,
      token: null,
    });
    expect(await visitor.user()).toEqual({ consId: TRUSTEE });
  });

  test.each([{}, { 'transfer-encoding': 'chunked' }])(
    'takes 8 KB and no more, sent with %j',
    async (headers) => {
      const ofSize = (size) => {
        const body = { ...site.proof(MEMBER), pad: '' };
        return { ...body, pad: 'x'.repeat(size - JSON.stringify(body).length) };
      };
      expect(await visitor.post('/auth/verify', ofSize(8193), headers)).toMatchObject({
        status: 413,
        code: 'body_too_large',
      });
      expect((await visitor.post('/auth/verify', ofSize(8192), headers)).status).toBe(200);
    },
  );

  test('refuses a form, no body, and fields of the wrong type', async () => {
    const answers = [
      await visitor.send('/auth/verify', { method: 'POST', form: site.proof(MEMBER) }),
      await visitor.send('/auth/verify', {
        method: 'POST',
        headers: { 'content-type': 'text/plain' },
        body: JSON.stringify(site.proof(MEMBER)),
      }),
      await visitor.send('/auth/verify', { method: 'POST' }),
      await visitor.send('/auth/verify', { method: 'POST', headers: JSON_TYPE }),
      await visitor.post('/auth/verify', []),
      await visitor.post('/auth/verify', { ...site.proof(MEMBER), cons_id: [MEMBER] }),
      await visitor.post('/auth/verify', { cons_id: MEMBER }),
    ];
    for (const answer of answers) {
      expect(answer).toMatchObject({ status: 400, json: { error: 'body_invalid' }, cookies: [] });
    }
  });
});

describe('POST /auth/verify', () => {
  test.each([
    ['cut short', '{'],
    ['null', 'null'],
    ['a string', '"text"'],
    ['endlessly nested', '['.repeat(4000)],
  ])('refuses a body that is %s', async (_name, body) => {
    const visitor = (await startSite()).visitor();
    expect(
      (await visitor.send('/auth/verify', { method: 'POST', headers: JSON_TYPE, body })).code,
    ).toBe('body_invalid');
  });

  test.each([{ origin: 'https://evil.test' }, { 'sec-fetch-site': 'same-site' }])(
    'is same-origin only: %j',
    async (headers) => {
      const site = await startSite();
      const answer = await site.visitor().post('/auth/verify', site.proof(MEMBER), headers);
      expect(answer).toMatchObject({ status: 403, code: 'cross_origin', cookies: [] });
    },
  );

  test("makes the callback's checks, and shares its spent proofs", async () => {
    const clock = stopClock();
    const site = await startSite();
    const verify = async (proof) => (await site.visitor().post('/auth/verify', proof)).code;
    const owner = site.visitor(MEMBER);
    await owner.send(await callbackFor(owner));
    expect(await verify(site.proof(MEMBER))).toBe('proof_spent');
    expect(await verify({ ...site.proof(MEMBER), cons_id: TRUSTEE })).toBe('proof_invalid');
    const old = site.proof(TRUSTEE);
    clock.advance(11);
    expect(await verify(old)).toBe('outside_replay_window');
  });

  test('a refused proof, or an anonymous answer, leaves a good session alone', async () => {
    const site = await startSite();
    const visitor = await site.signedIn();
    for (const proof of [site.proof('0'), { ...site.proof(MEMBER), cons_id: TRUSTEE }]) {
      expect((await visitor.post('/auth/verify', proof)).status).toBe(400);
    }
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  });

  test('does not undo a logout that Luminate has yet to confirm', async () => {
    const clock = stopClock();
    const site = await startSite();
    const visitor = await site.signedIn();
    const { json } = await visitor.post('/auth/logout', {});
    expect(await visitor.post('/auth/verify', site.proof(TRUSTEE))).toMatchObject({
      status: 403,
      code: 'logged_out',
    });
    await visitor.open(json.luminateLogoutUrl);
    clock.advance(1);
    expect((await visitor.post('/auth/verify', site.proof(TRUSTEE))).status).toBe(200);
  });

  test('refuses a proof from the very second of a confirmed sign-out', async () => {
    const clock = stopClock();
    const site = await startSite();
    const visitor = await site.signedIn();
    clock.advance(2);
    const proof = site.proof(MEMBER);
    await visitor.open('/auth/logout', { method: 'POST' });
    expect((await visitor.post('/auth/verify', proof)).code).toBe('logged_out');
    expect(await visitor.user()).toBeNull();
  });

  test('a script leaves alone the session that another tab has just given the same person', async () => {
    const site = await startSite();
    const visitor = await site.signedIn();
    const onItsWay = site.copyOf(visitor);
    const proof = site.proof(MEMBER, String(Math.floor(Date.now() / 1000) + 1));
    await visitor.post('/auth/verify', { ...proof, signed_in_before: '' });
    expect(await onItsWay.user()).toEqual({ consId: MEMBER });
  });

  test.each([
    ['is three seconds older', 3, {}],
    ['was asked for with nobody signed in', 0, { signed_in_before: '' }],
    ['was asked for before, by a clock that is ahead', -5, { signed_in_before: MEMBER }],
  ])("another person's password outranks a proof that %s", async (_name, age, more) => {
    stopClock();
    const site = await startSite();
    const visitor = site.visitor();
    await visitor.submit(await visitor.open('/members'), TRUSTEE_PASSWORD);
    const proof = site.proof(MEMBER, String(Date.now() / 1000 - age));
    expect(await visitor.post('/auth/verify', { ...proof, ...more })).toMatchObject({
      code: 'browser_mismatch',
      cookies: [],
    });
    expect(await visitor.user()).toEqual({ consId: TRUSTEE });

    await visitor.post('/auth/verify', { ...proof, signed_in_before: TRUSTEE });
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  });
});

test('GET /auth/session says who is signed in, uncached', async () => {
  const site = await startSite();
  expect(await site.visitor().send('/auth/session')).toMatchObject({
    status: 200,
    json: { user: null },
    cookies: [],
  });
  const { json, headers } = await (await site.signedIn()).send('/auth/session');
  expect(json).toEqual({ user: { consId: MEMBER } });
  expect(headers['cache-control']).toBe('private, no-store');
});

test('/auth/client.js is under 3 KB gzipped, the same for everybody, and cacheable', async () => {
  const site = await startSite();
  const visitor = await site.signedIn();
  const script = await visitor.send('/auth/client.js');
  expect(script).toMatchObject({
    status: 200,
    cookies: [],
    headers: { 'content-type': 'text/javascript; charset=utf-8' },
  });
  expect(gzipSync(script.text).length).toBeLessThan(3000);
  expect(
    (
      await site
        .visitor()
        .send('/auth/client.js', { headers: { 'if-none-match': script.headers.etag } })
    ).status,
  ).toBe(304);
});
