import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { snippet } from '../support/manual';
import { edit, startProgram, walkThroughApp } from '../support/manual-programs';
import { ROOT, run } from '../support/processes';
import { folderWith } from '../support/scratch';
import { PASSWORD } from '../support/site';
import { Visitor } from '../support/visitor';

const deployment = (marker) => snippet('docs/deployment.md', marker);
const [IMPORTS, STORE] = deployment('node:sqlite').split('\n\n');
const OPTION = /store: .*,/.exec(STORE)[0].replace(/'\/.*\//, "'");

test.each([
  ['node:sqlite', IMPORTS, []],
  [
    'better-sqlite3',
    edit(
      IMPORTS,
      /.*\n/,
      `${/import DatabaseSync [^`]*/.exec(readFileSync('docs/deployment.md', 'utf8'))[0]}\n`,
    ),
    ['better-sqlite3'],
  ],
])(
  'with %s, the app of "Getting started" remembers a sign-out across a restart',
  async (_name, imports, packages) => {
    const app = `${imports.replace('luminateSso, ', '')}\n${edit(walkThroughApp(), 'serverApi: true,', `$&\n${OPTION}`)}`;
    const { url, program, restart } = await startProgram(
      { 'app.mjs': app },
      { packages, modules: __dirname },
    );
    const [visitor, thief] = [new Visitor(url), new Visitor(url)];
    const page = await visitor.submit(await visitor.open('/members'), PASSWORD);
    for (const cookie of visitor.jar()) thief.jar().set(...cookie);
    expect(await thief.user()).not.toBeNull();
    await visitor.submit(page);

    program.child.kill();
    await program.exited;
    await restart();
    expect(await thief.user()).toBeNull();
  },
);

test('four workers that start at once on a new file all come up, and can write', async () => {
  const worker = `${IMPORTS}
    const { store } = { ${OPTION} };
    await store.set(String(process.pid), '1', 60);`.replace(
    'express-luminate-sso',
    join(ROOT, 'dist/index.js'),
  );
  for (let round = 0; round < 10; round++) {
    const cwd = folderWith({ 'worker.mjs': worker });
    const results = await Promise.all(
      [1, 2, 3, 4].map(() => run(process.execPath, ['worker.mjs'], { cwd })),
    );
    expect(results).toMatchObject(Array(4).fill({ status: 0 }));
  }
});
