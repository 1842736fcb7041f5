import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { cli, spawnCli } from '../support/doctor';
import { run, start } from '../support/processes';
import { scratchFile, scratchFolder } from '../support/scratch';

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
  const doctor = await spawnCli(['doctor'], env);
  expect(doctor).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/PASS +cors.*PASS +identity proof/s),
  });

  expect((await spawnCli(['doctor', '--bridge-page', 'partner_sign_in'], env)).stdout).toMatch(
    /PASS +bridge page/,
  );

  const second = await cli(['simulator', '--port', new URL(env.LUMINATE_URL).port]);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('EADDRINUSE') });
});

test('--write-env writes a file that the app starts with, and replaces only its own', async () => {
  const file = join(scratchFolder(), '.env.simulator');
  const command = (path) => ['dist/cli/main.js', 'simulator', '--port', '0', '--write-env', path];
  for (let round = 0; round < 2; round++) {
    const { stdout } = await start(process.execPath, command(file), /Ctrl\+C/);
    expect(readFileSync(file, 'utf8')).toBe(stdout);
  }
  const app = "require('./dist').luminateSso({ serverApi: true })";
  expect((await run(process.execPath, [`--env-file=${file}`, '-e', app])).status).toBe(0);

  const real = scratchFile('LUMINATE_API_SECRET=real');
  for (const path of [real, join(file, 'below-a-file')]) {
    expect((await run(process.execPath, command(path))).status).toBe(2);
  }
  expect(readFileSync(real, 'utf8')).toBe('LUMINATE_API_SECRET=real');
});

test('--host chooses the address that it listens on', async () => {
  const command = ['dist/cli/main.js', 'simulator', '--port', '0', '--host', '127.0.0.2'];
  const url = parseEnv((await start(process.execPath, command, /Ctrl\+C/)).stdout).LUMINATE_URL;
  expect((await fetch(`${url}/UserLogin`)).status).toBe(200);
  await expect(fetch(`http://127.0.0.1:${new URL(url).port}`)).rejects.toThrow('fetch failed');
});

test.each([
  ['key.pem', "tls.key must be the PEM text itself, and not a file's name"],
  ['-----BEGIN nonsense', 'tls.key and tls.cert are not a key and its certificate'],
])('with %s for tls, it names the cause', async (value, words) => {
  const config = scratchFile(JSON.stringify({ tls: { key: value, cert: value } }));
  const result = await cli(['simulator', '--config', config]);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});
