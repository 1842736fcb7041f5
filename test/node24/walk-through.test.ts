import { edit, startProgram, walkThrough, walkThroughApp } from '../support/manual-programs';
import { PASSWORD } from '../support/site';
import { Visitor } from '../support/visitor';

const IMPORTS = walkThrough('node:sqlite');

test.each([
  ['node:sqlite', IMPORTS, []],
  ['better-sqlite3', edit(IMPORTS, /.*\n/, walkThrough('better-sqlite3')), ['better-sqlite3']],
])(
  'with %s, the app of "Getting started" remembers a sign-out across a restart',
  async (_name, imports, packages) => {
    const app =
      imports + edit(walkThroughApp(), 'serverApi: true,', `$&\n${walkThrough('sign-in.db')}`);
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
