import { setTimeout as sleep } from 'node:timers/promises';
import { start } from './processes';
import { eventually } from './servers';
import { callbackFor, MEMBER, startSite, TRUSTEE } from './site';

/**
 * What two app processes behind one public URL need of the store that they share. `openStore` is
 * the path of a module that makes the store from `settingsOf(index)`.
 */
export function twoProcessContract({ openStore, settingsOf, outages }) {
  let site, ports, programs;

  async function startProcess(index) {
    const options = { ...site.luminate.options, baseUrl: site.url, replayWindowSeconds: 60 };
    const argument = JSON.stringify({ openStore, settings: settingsOf(index), options });
    programs[index] = await start(
      process.execPath,
      ['test/support/instance.js', argument],
      /port \d+\./,
    );
    ports[index] = Number(/port (\d+)/.exec(programs[index].stdout)[1]);
  }

  // `site` only lends its visitors and proofs.
  beforeEach(async () => {
    site = await startSite({ baseUrl: 'https://example.org' });
    [ports, programs] = [[], []];
    await Promise.all([0, 1].map(startProcess));
  });

  const at = (port, visitor) => Object.assign(visitor, { port });
  const onBoth = (visitor, ask) =>
    Promise.all(ports.map((port) => ask(at(port, site.copyOf(visitor)))));
  const membersStatuses = (visitor) =>
    onBoth(visitor, async (copy) => (await copy.send('/members')).status);

  async function signIn(consId) {
    const visitor = at(ports[0], site.visitor(consId));
    await visitor.open('/members');
    expect(await membersStatuses(visitor)).toEqual([200, 200]);
    return visitor;
  }

  test('of 200 simultaneous uses of one proof, exactly one succeeds', async () => {
    const owner = at(ports[0], site.visitor(MEMBER));
    const callback = await callbackFor(owner);
    const proof = site.proof(MEMBER, new URL(callback).searchParams.get('proof_ts'));
    const answers = await Promise.all(
      Array.from({ length: 200 }, (_, index) => {
        const copy = at(ports[index % 2], site.copyOf(owner));
        return index % 4 < 2 ? copy.send(callback) : copy.post('/auth/verify', proof);
      }),
    );
    const refused = answers.filter(
      ({ code, location }) => code === 'proof_spent' || location?.includes('/auth/start'),
    );
    expect(answers.filter(({ cookies }) => cookies.length > 0)).toHaveLength(1);
    expect(refused).toHaveLength(199);
  });

  test.each([
    ['a logout', (visitor) => visitor.post('/auth/logout', {})],
    ['revokeSessions', (visitor) => visitor.post(`/disable/${MEMBER}`, {})],
  ])('%s holds at once on its own process, and on the other within 2 s', async (_name, end) => {
    const visitor = await signIn(MEMBER);
    const copy = site.copyOf(visitor);
    await end(visitor);
    expect(await at(ports[0], copy).user()).toBeNull();
    await sleep(1100);
    expect(await at(ports[1], copy).user()).toBeNull();
  });

  test('an acknowledged logout survives kill -9 of the app', async () => {
    const [member, leaver] = [await signIn(MEMBER), await signIn(TRUSTEE)];
    const stolen = site.copyOf(leaver);
    expect((await leaver.post('/auth/logout', {})).status).toBe(200);
    await Promise.all(programs.map(({ child, exited }) => (child.kill('SIGKILL'), exited)));
    await Promise.all([0, 1].map(startProcess));
    expect(await membersStatuses(stolen)).toEqual([302, 302]);
    expect(await membersStatuses(member)).toEqual([200, 200]);
  });

  test.each(outages)(
    '%s, it lets nobody in, leaves public pages up, and recovers',
    async (_name, stop, resume) => {
      const [member, leaver] = [await signIn(MEMBER), await signIn(TRUSTEE)];
      const stolen = site.copyOf(leaver);
      await leaver.post('/auth/logout', {});
      await stop();
      await sleep(1100);

      const within3s = (request) =>
        Promise.race([request, sleep(3000, 'no answer in 3 s', { ref: false })]);
      const [guarded, revoked, signIns, open, anonymous] = await Promise.all([
        within3s(membersStatuses(member)),
        within3s(membersStatuses(stolen)),
        within3s(onBoth(site.visitor(), (copy) => copy.post('/auth/verify', site.proof('7')))),
        within3s(onBoth(member, (copy) => copy.send('/news'))),
        within3s(onBoth(site.visitor(), (copy) => copy.open('/news'))),
      ]);
      expect(guarded).toEqual([503, 503]);
      // The process that took the logout remembers it.
      expect(revoked).toEqual([302, 503]);
      expect(signIns).toMatchObject(Array(2).fill({ status: 503, cookies: [] }));
      expect([...open, ...anonymous]).toMatchObject(
        Array(4).fill({ status: 200, json: { user: null } }),
      );

      await resume();
      await eventually(async () => expect(await membersStatuses(member)).toEqual([200, 200]));
      expect(await membersStatuses(stolen)).toEqual([302, 302]);
      expect(
        (await at(ports[1], site.visitor()).post('/auth/verify', site.proof('8'))).status,
      ).toBe(200);
    },
  );
}
