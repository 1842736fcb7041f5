import { parseEnv } from 'node:util';
import { run, start } from '../support/processes';
import { scratchFile } from '../support/scratch';

test('it prints variables that work, for the people in its config', async () => {
  const config = scratchFile(
    `\uFEFF${JSON.stringify({ people: [{ consId: '7', userName: 'mine', password: 'pw' }] })}`,
  );
  const { stdout } = await start(
    process.execPath,
    ['dist/cli/main.js', 'simulator', '--port', '0', '--config', config],
    /Ctrl\+C/,
  );
  expect(stdout).toContain('user name mine, password pw: cons_id 7');

  const env = {
    ...parseEnv(stdout),
    LUMINATE_TEST_USER_NAME: 'mine',
    LUMINATE_TEST_PASSWORD: 'pw',
  };
  const doctor = await run(process.execPath, ['dist/cli/main.js', 'doctor'], { env });
  expect(doctor).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/PASS +cors.*PASS +identity proof/s),
  });

  const second = await run(process.execPath, [
    'dist/cli/main.js',
    'simulator',
    '--port',
    new URL(env.LUMINATE_URL).port,
  ]);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('EADDRINUSE') });
});
