import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterTest } from './cleanup';

export const ROOT = join(__dirname, '../..');

function launch(command, args, { env = {}, cwd = ROOT } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const program = { child, stdout: '', stderr: '', exited: once(child, 'close') };
  child.stdout.on('data', (chunk) => (program.stdout += chunk));
  child.stderr.on('data', (chunk) => (program.stderr += chunk));
  return program;
}

/** Runs a program to its end. */
export async function run(command, args, options?) {
  const program = launch(command, args, options);
  program.child.stdin.end();
  const [status] = await program.exited;
  return { status, stdout: program.stdout, stderr: program.stderr };
}

/** Starts a program that ends with the test. */
export function startQuietly(command, args, options?) {
  const program = launch(command, args, options);
  afterTest(() => {
    program.child.kill('SIGKILL');
    return program.exited.catch(() => {});
  });
  return program;
}

/** Does the same, and waits until the program prints `ready`. */
export async function start(command, args, ready, options?) {
  const program = startQuietly(command, args, options);
  await new Promise((resolve, reject) => {
    program.child.stdout.on('data', () => ready.test(program.stdout) && resolve());
    program.exited.then(
      () => reject(new Error(`${command} ended early:\n${program.stdout}${program.stderr}`)),
      reject,
    );
  });
  return program;
}

export function startExample(env) {
  return start(
    process.execPath,
    [require.resolve('ts-node/dist/bin'), 'example-app/server.ts'],
    /Open http/,
    { env },
  );
}

/** Runs a program that must succeed, and gives its output. */
export async function succeed(cwd, command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { cwd });
  if (status !== 0) {
    throw new Error(`${command} ${args.join(' ')} exited with ${status}\n${stdout}${stderr}`);
  }
  return stdout;
}
