import { stopClock } from '../../support/clock';
import {
  callbackFor,
  MEMBER,
  rewritten,
  SESSION,
  signedByLuminate,
  startSite,
  TRUSTEE,
} from '../../support/site';

let site, visitor, callback, clock;
const parameter = (name) => new URL(callback).searchParams.get(name);

beforeEach(async () => {
  clock = stopClock();
  site = await startSite(
    {},
    { switches: { people: [MEMBER, TRUSTEE, '10010'].map((consId) => ({ consId })) } },
  );
  visitor = site.visitor(MEMBER);
  callback = await callbackFor(visitor);
});

async function expectRefusal(url, code, who = visitor) {
  const response = await who.send(url);
  expect(site.events.at(-1)).toMatchObject({ code, message: expect.stringMatching(/\w+ \w+/) });
  expect(response.status).toBeLessThan(500);
  expect(who.jar().has(SESSION)).toBe(false);
}

test('the untouched callback does sign in, also when signed again', async () => {
  await visitor.send(await rewritten(site, callback, {}));
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});

test("another person's cons_id in a redirect that Luminate signs", async () => {
  const url = await rewritten(site, callback, { cons_id: TRUSTEE, proof: null, proof_ts: null });
  await expectRefusal(url, 'placeholders_unfilled');
});

test("one's own proof with another id", async () => {
  await expectRefusal(await rewritten(site, callback, { cons_id: TRUSTEE }), 'proof_invalid');
});

test('a digit moved from id to timestamp', async () => {
  const { timestamp, signature } = site.proof('10010');
  const url = await rewritten(site, callback, {
    cons_id: '1001',
    proof_ts: `0${timestamp}`,
    proof: signature,
  });
  await expectRefusal(url, 'proof_invalid');
});

test('a digit moved from timestamp to id', async () => {
  const timestamp = parameter('proof_ts');
  const url = await rewritten(site, callback, {
    cons_id: MEMBER + timestamp[0],
    proof_ts: timestamp.slice(1),
  });
  await expectRefusal(url, 'proof_invalid');
});

test.each(['01001', '00', '-1', '1001 ', 'x1001', '1001\n', '1'.repeat(20)])(
  'a genuine hash over the id %j',
  async (consId) => {
    const url = await rewritten(site, callback, {
      cons_id: consId,
      proof: site.proof(consId).signature,
    });
    await expectRefusal(url, 'proof_invalid');
  },
);

test.each([(t) => `${t}000`, (t) => `${t}.0`, (t) => ` ${t}`, (t) => `+${t}`])(
  'a genuine hash over a timestamp spelt %s',
  async (spell) => {
    const { timestamp, signature } = site.proof(MEMBER, spell(parameter('proof_ts')));
    await expectRefusal(
      await rewritten(site, callback, { proof_ts: timestamp, proof: signature }),
      'proof_invalid',
    );
  },
);

test.each(['proof', 'proof_ts', 'cons_id'])('a redirect without %s', async (name) => {
  await expectRefusal(await rewritten(site, callback, { [name]: null }), 'placeholders_unfilled');
});

test('an old proof in a fresh redirect', async () => {
  clock.advance(11);
  await expectRefusal(await rewritten(site, callback, {}), 'outside_replay_window');
  expect(site.events.at(-1).message).toContain('identity proof is dated 11 seconds in the past');
});

test.each([
  ['as it was', (proof) => proof],
  ['in upper case', (proof) => proof.toUpperCase()],
  ['under the other hash', () => site.sign(MEMBER + parameter('proof_ts'), 'sha1')],
])('a spent proof %s', async (_name, respell) => {
  await visitor.send(callback);
  const thief = site.visitor();
  const changes = {
    code: null,
    cons_id: MEMBER,
    proof_ts: parameter('proof_ts'),
    proof: respell(parameter('proof')),
  };
  await expectRefusal(
    await rewritten(site, await callbackFor(thief), changes),
    'proof_spent',
    thief,
  );
});

test('a proof stays spent for as long as any instance could accept it', async () => {
  const early = site.proof(MEMBER, String(Date.now() / 1000 + 10));
  expect((await site.visitor().post('/auth/verify', early)).status).toBe(200);
  clock.advance(20.9);
  expect((await site.visitor().post('/auth/verify', early)).code).toBe('proof_spent');
});

test('a proof is spent even if its visitor was signed in already', async () => {
  const proof = site.proof(MEMBER);
  clock.advance(1);
  await visitor.open('/members');
  expect((await visitor.send(callback)).cookies).toEqual([]);
  expect((await site.visitor().post('/auth/verify', proof)).code).toBe('proof_spent');
});

test("another browser's callback", async () => {
  const victim = site.visitor();
  await expectRefusal(callback, 'browser_mismatch', victim);
  await victim.open('/members');
  await expectRefusal(callback, 'browser_mismatch', victim);

  // The refusals did not use the proof up.
  await visitor.send(callback);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});

test.each([(id) => `${id}x`, (id) => `x${id}`, (id) => id.slice(1), () => 'é', () => 'j:{}'])(
  'a binding cookie changed by %s',
  async (change) => {
    const name = `${SESSION}_browser`;
    visitor.jar().set(name, encodeURIComponent(change(visitor.jar().get(name))));
    await expectRefusal(callback, 'browser_mismatch');
  },
);

test('a state that was never bound to a browser', async () => {
  const state = new URL(visitor.history[0].location).searchParams.get('state');
  await expectRefusal(await rewritten(site, callback, { state }), 'browser_mismatch');
});

test('a state that is missing, made up, or a session cookie', async () => {
  const cookie = (await site.signedIn(TRUSTEE)).jar().get(SESSION);
  for (const state of [null, '', '1.AAAA', cookie]) {
    await expectRefusal(await rewritten(site, callback, { state }), 'state_invalid');
  }
});

test('a state in place of the session cookie', async () => {
  visitor.jar().set(SESSION, parameter('state'));
  expect(await visitor.user()).toBeNull();
});

test('a state added after the signature', async () => {
  const url = await rewritten(site, callback, { state: null });
  await expectRefusal(`${url}&state=${parameter('state')}`, 'state_invalid');
});

test('a proof added after the signature', async () => {
  const url = await rewritten(site, callback, { proof: null });
  await expectRefusal(`${url}&proof=${parameter('proof')}`, 'placeholders_unfilled');
});

test('an edited redirect', async () => {
  await expectRefusal(callback.replace('cons_id=1001', 'cons_id=1002'), 'signature_invalid');
  await expectRefusal(callback.replace('cons_id=1001', 'cons_id=%31001'), 'signature_invalid');
});

test.each([
  (s) => s.slice(1),
  (s) => `${s}0`,
  (s) => `0${s}`,
  (s) => `${s}zz`,
  (s) => `${s.slice(1)}z`,
  (s) => `z${s}00000000`,
  (s) => `${s}00000000z`,
])('a redirect signature changed by %s', async (change) => {
  const signature = parameter('signature');
  await expectRefusal(callback.replace(signature, change(signature)), 'signature_invalid');
});

test('an unsigned redirect', async () => {
  const unsigned = callback.replace(/&signature=.*/, '');
  for (const url of [
    unsigned,
    `${unsigned}&signature=`,
    `/auth/callback?signature=${site.sign('')}`,
    '/auth/callback',
  ]) {
    await expectRefusal(url, 'signature_missing');
  }
});

test('a signed redirect with no usable ts', async () => {
  for (const ending of ['', `&ts=${Date.now()}`]) {
    const query = new URL(callback).search.slice(1).replace(/&ts=.*/, ending);
    await expectRefusal(
      `/auth/callback?${query}&signature=${site.sign(query)}`,
      'callback_malformed',
    );
  }
});

test('repeated parameters, signed or not', async () => {
  const unsigned = callback.replace(/&ts=.*/, '');
  await expectRefusal(
    await signedByLuminate(site, `${unsigned}&cons_id=1002`),
    'callback_malformed',
  );
  await expectRefusal(
    await signedByLuminate(site, `${unsigned}&ts=1999999999`),
    'callback_malformed',
  );
  await expectRefusal(`${callback}&cons%5Fid=1002`, 'callback_malformed');
});

test.each([
  [11, '11 seconds in the past'],
  [-11, '11 seconds in the future'],
])('a redirect that is off by %i seconds', async (seconds, cause) => {
  clock.advance(seconds);
  await expectRefusal(callback, 'outside_replay_window');
  expect(site.events.at(-1).message).toContain(`redirect is dated ${cause}`);
});

test.each([10.9, -10])(
  'a redirect that is off by %d seconds is still inside the window',
  async (seconds) => {
    clock.advance(seconds);
    await visitor.send(callback);
    expect(await visitor.user()).toEqual({ consId: MEMBER });
  },
);

test('cons_id 0, even with a genuine proof', async () => {
  const proof = site.proof('0');
  const { location } = await visitor.send(
    await rewritten(site, callback, { cons_id: '0', proof: proof.signature }),
  );
  expect(location).toContain('/auth/password?');
  expect((await visitor.post('/auth/verify', proof)).code).toBe('proof_invalid');
  expect(await visitor.user()).toBeNull();
});

test('HEAD and POST of a callback neither sign in nor spend it', async () => {
  for (const method of ['HEAD', 'POST']) {
    expect(await visitor.send(callback, { method })).toMatchObject({
      status: 405,
      cookies: [],
      headers: { allow: 'GET' },
    });
  }
  await visitor.send(callback);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});

test('unsigned parameters after the signature are not read', async () => {
  await visitor.send(`${callback}&code=2&utm_source=x`);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});
