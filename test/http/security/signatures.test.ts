import vectors from '../../fixtures/signature-vectors.json';
import { stopClock } from '../../support/clock';
import { MEMBER, startSite } from '../../support/site';

describe('signature vectors', () => {
  let site;
  beforeEach(async () => {
    stopClock(1454341434_000);
    site = await startSite({ apiSecret: vectors.secret });
  });

  // The vectors have no state, so a good one gets exactly as far as the state check.
  test.each(vectors.redirects)('redirect $query', async ({ query, valid }) => {
    const { code } = await site.visitor().send(`/auth/callback?${query}`);
    expect(code).toBe(valid ? 'state_invalid' : 'signature_invalid');
  });

  test.each(vectors.identityProofs)(
    'proof $signature',
    async ({ cons_id, timestamp, signature, valid }) => {
      const { json } = await site.visitor().post('/auth/verify', { cons_id, timestamp, signature });
      expect(json).toMatchObject(
        valid ? { user: { consId: cons_id } } : { error: 'proof_invalid' },
      );
    },
  );
});

test.each([
  ['md5', 'md5', undefined],
  ['sha1', 'sha1', undefined],
  ['sha1', 'md5', 'signature_invalid'],
  ['md5', 'sha1', 'signature_invalid'],
])('signatureAlgorithm %s on a site that uses %s', async (ours, theirs, code) => {
  const site = await startSite(
    { signatureAlgorithm: ours },
    { switches: { signatureAlgorithm: theirs } },
  );
  expect(await site.visitor(MEMBER).open('/members')).toMatchObject({
    code,
    status: code ? 400 : 200,
  });
});

test.each(['the-first-of-two-api-secrets', 'the-second-of-two-api-secrets'])(
  'Luminate may sign with %s',
  async (apiSecret) => {
    const both = ['the-first-of-two-api-secrets', 'the-second-of-two-api-secrets'];
    const site = await startSite({ apiSecret: both }, { switches: { apiSecret } });
    expect((await site.visitor(MEMBER).open('/members')).status).toBe(200);
  },
);

test.each(['md5', 'sha1'])('a %s proof in upper case is accepted', async (algorithm) => {
  const site = await startSite();
  const proof = site.proof(MEMBER);
  const signature = site.sign(MEMBER + proof.timestamp, algorithm).toUpperCase();
  expect((await site.visitor().post('/auth/verify', { ...proof, signature })).status).toBe(200);
});

test('replayWindowSeconds widens the window', async () => {
  const site = await startSite(
    { replayWindowSeconds: 120 },
    { switches: { clockOffsetSeconds: -100 } },
  );
  expect((await site.visitor(MEMBER).open('/members')).status).toBe(200);
});

test.each(['md5', 'sha1'])(
  'a good %s proof with anything around it is refused',
  async (algorithm) => {
    const site = await startSite();
    const proof = site.proof(MEMBER);
    const good = site.sign(MEMBER + proof.timestamp, algorithm);
    for (const signature of [`${good}zz`, `${good}0`, `${good}00`, `00${good}`]) {
      expect((await site.visitor().post('/auth/verify', { ...proof, signature })).code).toBe(
        'proof_invalid',
      );
    }
  },
);
