import fc from 'fast-check';
import { startCannedSite } from '../../support/canned-luminate';
import { stopClock } from '../../support/clock';
import { callbackFor, MEMBER, SESSION, startSite } from '../../support/site';

const check = (numRuns, ...args) =>
  fc.assert(fc.asyncProperty(...args), { seed: 20_261_220, numRuns });

/** `text` with one stretch replaced. */
const editsOf = (text, alphabet) =>
  fc
    .tuple(
      fc.nat(text.length),
      fc.nat(3),
      fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 3 }),
    )
    .map(([at, removed, inserted]) => text.slice(0, at) + inserted + text.slice(at + removed))
    .filter((edited) => edited !== text);

test('no edit of the signed part of a callback yields a session', async () => {
  stopClock();
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  const [path, query] = (await callbackFor(visitor)).split('?');
  const [signed, signature] = query.split(/(?=&signature=)/);

  await check(300, editsOf(signed, '0129aF&=%+;.-_[]'), async (edited) => {
    expect(await visitor.send(`${path}?${edited}${signature}`)).toMatchObject({
      status: 400,
      cookies: [],
    });
  });
  expect((await visitor.open(`${path}?${query}`)).json.user.consId).toBe(MEMBER);
});

test('no edit of a claim yields another identity, though Luminate signs the result', async () => {
  const clock = stopClock();
  const site = await startSite();
  const visitor = site.visitor(MEMBER);
  const [start] = (await callbackFor(visitor)).split('&');
  const state = new URL(start).search.slice(1);

  await check(
    200,
    fc.nat(14),
    fc.nat(69),
    fc.constantFrom('', '0', '1', '2', '&', '%30', '+'),
    async (split, at, inserted) => {
      clock.advance(1);
      const { timestamp, signature } = site.proof(MEMBER);
      const digits = MEMBER + timestamp;
      for (const [cut, extra] of [
        [split, ''],
        [MEMBER.length, inserted],
      ]) {
        const claim = `cons_id=${digits.slice(0, cut)}&proof_ts=${digits.slice(cut)}&proof=${signature}`;
        const query = `${state}&${claim.slice(0, at)}${extra}${claim.slice(at)}&ts=${timestamp}`;
        const forger = site.copyOf(visitor);
        const { status } = await forger.send(
          `/auth/callback?${query}&signature=${site.sign(query)}`,
        );
        expect(status).toBeLessThan(500);
        expect([undefined, MEMBER]).toContain((await forger.user())?.consId);
        if (forger.jar().has(SESSION)) break;
      }
    },
  );
  expect(site.eventsOf('login').length).toBeGreaterThan(0);
  expect(site.eventsOf('error').length).toBeGreaterThan(100);
});

test('no query crashes a route', async () => {
  const visitor = (await startSite()).visitor();
  const name = fc.constantFrom(
    'state',
    'ts',
    'signature',
    'returnTo',
    'cons_id',
    '__proto__',
    '%',
    '',
  );
  const query = fc
    .array(fc.tuple(name, fc.string()).map((pair) => pair.join('=')))
    .map((pairs) => pairs.join('&'));
  const route = fc.constantFrom(
    'login',
    'start',
    'password',
    'callback',
    'logout',
    'logged-out',
    'session',
  );
  await check(300, route, query, async (path, text) => {
    expect((await visitor.send(`/auth/${path}?${text}`)).status).toBeLessThan(500);
  });
});

test('every return path stays on the site', async () => {
  const visitor = await (await startSite({ baseUrl: 'https://example.org' })).signedIn();
  const piece = fc.constantFrom(
    ...'/\\.\t\n @:?#%',
    '//',
    '..',
    '%2f',
    '%2e',
    'evil.test',
    'https:',
    'https://example.org',
    '\0',
    '。',
  );
  const text = fc.oneof(
    fc.string({ unit: piece }),
    fc.string({ unit: piece }).map((rest) => `/${rest}`),
    fc.string({ unit: 'binary' }),
  );
  await check(500, text, async (returnTo) => {
    const { headers } = await visitor.send(`/auth/login?${new URLSearchParams({ returnTo })}`);
    expect(headers.location).toMatch(/^https:\/\/example\.org\/(?![/\\])[\x20-\x7e]*$/);
  });
});

test('no edit of a session cookie opens', async () => {
  const visitor = await (await startSite()).signedIn();
  const cookie = visitor.jar().get(SESSION);
  await check(400, editsOf(cookie, 'ABab019-_+/=.%"'), async (edited) => {
    visitor.jar().set(SESSION, edited);
    expect(await visitor.user()).toBeNull();
  });
  visitor.jar().set(SESSION, cookie);
  expect(await visitor.user()).toEqual({ consId: MEMBER });
});

test('any profile comes through the answer readers and the seal unchanged', async () => {
  const clock = stopClock();
  const site = await startSite({ serverApi: true });
  const name = fc
    .string({ unit: 'grapheme', minLength: 1, maxLength: 20 })
    .map((text) => `a${text}z`);
  const groups = fc
    .uniqueArray(fc.nat(2 ** 31 - 1), { maxLength: 40 })
    .map((ids) => ids.sort((a, b) => a - b).map(String));
  const switches = fc.record({
    answerFormat: fc.constantFrom('as-asked', 'xml', 'json-with-stray-characters'),
    encoding: fc.constantFrom('utf-8', 'utf-8-bom', 'iso-8859-1'),
  });
  await check(100, name, groups, switches, async (firstName, ids, format) => {
    const person = (site.luminate.people[0] = { consId: MEMBER, firstName, groups: ids });
    site.luminate.set(format);
    clock.advance(1);
    const visitor = site.visitor();
    await visitor.post('/auth/verify', site.proof(MEMBER));
    expect(await visitor.user()).toEqual(person);
  });
});

describe('the answer readers', () => {
  test('take noise for an outage', async () => {
    const site = await startCannedSite();
    const body = fc.oneof(
      fc.uint8Array().map(Buffer.from),
      fc.json(),
      fc.string({ unit: fc.constantFrom(...'<>/{}":&;![]a', 'loginResponse', '__proto__') }),
    );
    await check(100, body, async (noise) =>
      expect(await site.verdictOn({ body: noise })).toBe('outage'),
    );
  });

  test.each([
    '{"loginResponse":{"cons_id":"1002"}}',
    '<loginResponse><cons_id>1002</cons_id></loginResponse>',
  ])('never read an edit of %s as the signed-in person', async (answer) => {
    const site = await startCannedSite();
    await check(60, editsOf(answer, '<>/{}":&02 '), async (body) => {
      expect(['logged out', 'outage']).toContain(await site.verdictOn({ body }));
    });
  });
});
