import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseEnv } from 'node:util';
import { ROOT, start, succeed } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { freePort } from '../support/servers';
import { PASSWORD } from '../support/site';
import { Visitor } from '../support/visitor';

jest.setTimeout(900_000);

const TSC = [
  require.resolve('typescript/bin/tsc'),
  ...'--strict --exactOptionalPropertyTypes --module node16 --target es2022'.split(' '),
];

async function pack() {
  const folder = scratchFolder();
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  await succeed(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

/** The working tree as a repository of its own, so that uncommitted work is tested too. */
async function commitElsewhere() {
  const folder = scratchFolder();
  const files = (await succeed(ROOT, 'git', 'ls-files', '-co', '--exclude-standard'))
    .trim()
    .split('\n');
  for (const file of files.filter((name) => existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  for (const command of [
    'init',
    'add .',
    '-c user.name=test -c user.email=test@example.org commit -m test',
  ]) {
    await succeed(folder, 'git', ...command.split(' '));
  }
  return `git+${pathToFileURL(folder)}`;
}

test('npm pack builds a tarball with only what users need, which passes publint and attw', async () => {
  const tarball = await pack();
  const files = (await succeed(ROOT, 'tar', '-tzf', tarball)).trim().split('\n');
  expect(files).toEqual(expect.arrayContaining(['package/dist/index.js', 'package/CHANGELOG.md']));
  expect(
    files.filter(
      (file) =>
        !/^package\/(package\.json|(README|CHANGELOG)\.md|docs\/[\w.-]+\.(md|png)|dist\/.+\.(js|d\.ts))$/.test(
          file,
        ),
    ),
  ).toEqual([]);
  await succeed(ROOT, 'npx', '--no', '--', 'publint', 'run', '--strict', tarball);
  await succeed(ROOT, 'npx', '--no', '--', 'attw', tarball);
});

test.each([
  ['the tarball', 5, pack],
  ['a git URL', 4, commitElsewhere],
])('installed from %s beside Express %i, it signs a visitor in', async (_name, major, source) => {
  const project = scratchFolder();
  cpSync(join(__dirname, 'consumer'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  // With Express 5 the types must come with the package.
  const expressTypes = major === 4 ? ['@types/express@4'] : [];
  const packages = [
    await source(),
    `express@${major}`,
    ...expressTypes,
    'supertest@7',
    '@types/supertest',
    '@types/node@20',
  ];
  await succeed(
    project,
    'npm',
    'install',
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    ...packages,
  );

  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
  const port = await freePort();
  writeFileSync(
    join(project, 'readme.mts'),
    example.replace('listen(3000)', `listen(${port}, '127.0.0.1', () => console.log('ready'))`),
  );
  await succeed(project, process.execPath, ...TSC, '--types', 'node', 'typed.ts', 'readme.mts');
  // A front end has the DOM's types, and none of Node's.
  await succeed(project, process.execPath, ...TSC, '--noEmit', 'front-end.mts');
  for (const program of ['commonjs.cjs', 'module.mjs', 'typed.js']) {
    expect(await succeed(project, process.execPath, program)).toBe('1001\n');
  }

  // The README's own path: the simulator's variables, then its example.
  const baseUrl = `http://localhost:${port}`;
  const command = join(project, 'node_modules/.bin/luminate-sso');
  const simulator = await start(
    command,
    ['simulator', '--port', '0', '--base-url', baseUrl],
    /Ctrl\+C/,
  );
  await start(process.execPath, ['readme.mjs'], /ready/, {
    cwd: project,
    env: parseEnv(simulator.stdout),
  });
  const visitor = new Visitor(baseUrl);
  const page = await visitor.submit(await visitor.open('/members'), PASSWORD);
  expect(page.text).toContain('1001');
  const afterSignOut = await visitor.submit(await visitor.open('/auth/logout'));
  expect(afterSignOut).toMatchObject({ status: 200, path: '/' });
});
