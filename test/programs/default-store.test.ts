// The default store and `fileStore`, between real processes.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileStore } from 'express-luminate-sso';
import { snippet } from '../support/manual';
import { startProgram } from '../support/manual-programs';
import { run, start } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { MEMBER, PASSWORD, TRUSTEE_PASSWORD } from '../support/site';
import { twoProcessContract } from '../support/two-processes';
import { Visitor } from '../support/visitor';

const README = snippet('README.md', 'luminateSso()').replace('3000', 'process.env.PORT');
const SCRIPT = `import { luminateSso } from 'express-luminate-sso';
  const sso = luminateSso();
  export const forMembers = sso.requireLogin();
  await sso.revokeSessions('${MEMBER}');`;

async function signIn(url, password) {
  const [visitor, copy] = [new Visitor(url), new Visitor(url)];
  await visitor.submit(await visitor.open('/members'), password);
  for (const cookie of visitor.jar()) copy.jar().set(...cookie);
  expect(await copy.user()).not.toBeNull();
  return { visitor, copy };
}

async function killAndRestart({ program, restart }) {
  program.child.kill('SIGKILL');
  await program.exited;
  return restart();
}

describe("the README's program", () => {
  test.each([
    ['as it is', README, true],
    [
      'with memoryStore()',
      README.replace('{ luminateSso }', '{ luminateSso, memoryStore }').replace(
        'luminateSso()',
        'luminateSso({ store: memoryStore() })',
      ),
      false,
    ],
  ])('%s lets no signed-out cookie in after a restart', async (_name, code, keepsOthers) => {
    const app = await startProgram({ 'app.mjs': code });
    const [leaver, stayer] = [
      await signIn(app.url, PASSWORD),
      await signIn(app.url, TRUSTEE_PASSWORD),
    ];
    await leaver.visitor.open('/auth/logout', { method: 'POST' });
    const restarted = await killAndRestart(app);
    expect([await leaver.copy.user(), !!(await stayer.copy.user())]).toEqual([null, keepsOthers]);
    expect(restarted.stderr).toBe('');
  });

  test("is reached by a script's revokeSessions, which fails if it has another store", async () => {
    const app = await startProgram({ 'app.mjs': README, 'revoke.mjs': SCRIPT });
    const { copy } = await signIn(app.url, PASSWORD);
    const revoke = (env) =>
      run(process.execPath, ['revoke.mjs'], { cwd: app.folder, env: { ...app.env, ...env } });

    const elsewhere = { TMPDIR: scratchFolder() };
    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await revoke(elsewhere)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("may not be your app's"),
      });
    }
    expect((await revoke()).status).toBe(0);
    await sleep(1100);
    expect(await copy.user()).toBeNull();
    await killAndRestart(app);
    expect(await copy.user()).toBeNull();
  });
});

test('a run of tests leaves no folder, whether its apps are in its own process or in others', async () => {
  const TMPDIR = scratchFolder();
  const tests = `
    const { execFileSync } = require('node:child_process');
    const { startSimulator } = require('./dist/testing');
    (async () => {
      for (let count = 0; count < 3; count++) {
        const luminate = await startSimulator();
        const options = { ...luminate.options, baseUrl: 'http://localhost:3000' };
        await luminate.cookieFor(require('express')().use(require('./dist').luminateSso(options)), '1001');
        console.log(require('node:fs').readdirSync(process.env.TMPDIR).length);
        execFileSync(process.execPath, ['-e', "require('./dist').luminateSso(JSON.parse(process.argv[1])).revokeSessions(1).catch(() => {})", JSON.stringify(options)]);
        await luminate.close();
      }
    })();`;
  const { stdout } = await run(process.execPath, ['-e', tests], { env: { TMPDIR } });
  expect([stdout, fs.readdirSync(TMPDIR)]).toEqual(['0\n1\n2\n', []]);
});

describe('fileStore', () => {
  let folder;
  beforeEach(() => (folder = join(scratchFolder(), 'store')));
  const program = (code) => [
    '-e',
    `const store = require('./dist').fileStore({ folder: ${JSON.stringify(folder)} }); ${code}`,
  ];

  describe('with two processes', () =>
    twoProcessContract({
      openStore: require.resolve('./open-file-store'),
      settingsOf: () => ({ folder }),
      outages: [
        [
          'out of reach and back',
          () => (fs.renameSync(folder, `${folder}.away`), fs.symlinkSync(folder, folder)),
          () => (fs.unlinkSync(folder), fs.renameSync(`${folder}.away`, folder)),
        ],
      ],
    }));

  test.each(['new', 'expired'])(
    'of six processes that add a key that is %s, exactly one wins',
    async (kind) => {
      const [store, keys] = [fileStore({ folder }), 1500];
      if (kind === 'expired') for (let key = 0; key < keys; key++) store.set(`${key}`, 'old', 2);
      const racer = program(`
      setTimeout(() => {
        const keys = Array.from({ length: ${keys} }, (_, key) => String(key));
        console.log(JSON.stringify([process.pid, keys.filter((key) => store.add(key, String(process.pid), 60))]));
      }, ${Date.now() + 2500} - Date.now());`);
      const results = await Promise.all(
        Array.from({ length: 6 }, () => run(process.execPath, racer)),
      );
      const wins = results
        .map(({ stdout }) => JSON.parse(stdout))
        .flatMap(([pid, won]) => won.map((key) => [key, String(pid)]));
      expect(wins).toHaveLength(keys);
      expect(wins.filter(([key, pid]) => store.get(key) !== pid)).toEqual([]);
    },
  );

  test("it works under Node's permission model", async () => {
    const flag = process.allowedNodeEnvironmentFlags.has('--permission')
      ? '--permission'
      : '--experimental-permission';
    const writer = program(
      "store.set('a', '1', 600); store.set('a', '2', 600); console.log(store.get('a'))",
    );
    expect(
      (
        await run(process.execPath, [
          flag,
          '--allow-fs-read=*',
          `--allow-fs-write=${folder}*`,
          ...writer,
        ])
      ).stdout,
    ).toBe('2\n');
  });

  test('kill -9 in the middle of writing loses no acknowledged entry, and leaves none half written', async () => {
    const store = fileStore({ folder });
    for (let round = 0; round < 8; round++) {
      const writer = await start(
        process.execPath,
        program(`
        for (let count = 0; count < 2000; count++) {
          store.add('${round}:' + count, 'x'.repeat(50_000), 600);
          store.set('${round}:replaced', String(count).padEnd(50_000), 600);
          require('node:fs').writeSync(1, count + '\\n');
        }`),
        /^3$/m,
      );
      await sleep(round);
      writer.child.kill('SIGKILL');
      expect((await writer.exited)[1]).toBe('SIGKILL');
      const last = Number(writer.stdout.trim().split('\n').at(-1));
      for (let count = 0; count <= last; count++) {
        expect(store.get(`${round}:${count}`)).toHaveLength(50_000);
      }
      expect([undefined, 50_000]).toContain(store.get(`${round}:${last + 1}`)?.length);
      expect(store.get(`${round}:replaced`)).toHaveLength(50_000);
      expect(Number(store.get(`${round}:replaced`))).toBeGreaterThanOrEqual(last);
    }
  });
});
