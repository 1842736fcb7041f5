import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { WebSocket } from 'ws';
import { snippet } from './manual';
import { ROOT, start, startQuietly } from './processes';
import { folderWith, scratchFolder } from './scratch';
import { eventually, freePort } from './servers';

export async function untilListening(port, program) {
  await eventually(async () => {
    if (program.child.exitCode !== null) return;
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.destroy();
  }, 45_000);
  if (program.child.exitCode !== null) throw new Error(`It ended early:\n${program.stderr}`);
}

/**
 * Runs the first of `files` as a reader would: in a folder of its own, on the simulator command,
 * with the built package, Express and only those other `packages` that the manual names.
 */
export async function startProgram(files, { packages = [], modules = ROOT, env = {} } = {}) {
  const [folder, PORT] = [folderWith(files), await freePort()];
  const url = `http://localhost:${PORT}`;
  const install = (name, from) => symlinkSync(from, join(folder, 'node_modules', name), 'junction');
  mkdirSync(join(folder, 'node_modules'));
  install('express-luminate-sso', ROOT);
  install('express', join(ROOT, 'node_modules/express'));
  for (const name of packages) install(name, join(modules, 'node_modules', name));

  const command = ['dist/cli/main.js', 'simulator', '--port', '0', '--base-url', url];
  const { stdout } = await start(process.execPath, command, /Ctrl\+C/);
  const options = {
    cwd: folder,
    env: { ...parseEnv(stdout), PORT, TMPDIR: scratchFolder(), ...env },
  };
  const restart = async () => {
    const program = startQuietly(process.execPath, Object.keys(files).slice(0, 1), options);
    await untilListening(PORT, program);
    return program;
  };
  return { url, folder, env: options.env, restart, program: await restart() };
}

/** Replaces a piece of a program, as the manual tells its reader to. */
export function edit(code, piece, replacement) {
  const edited = code.replace(piece, (found) => replacement.replace('$&', () => found));
  if (edited === code) throw new Error(`The program has no ${piece}`);
  return edited;
}

export const walkThrough = (marker) => snippet('docs/getting-started.md', marker);

/** The app of "Getting started" after its fifth step. */
export function walkThroughApp() {
  const withPages = edit(
    walkThrough('// app.mjs'),
    'const sso = luminateSso();',
    walkThrough('siteName'),
  );
  return edit(withPages, 'app.use(sso);', `$&\n${walkThrough("'/files'")}`);
}

/** The first message on a WebSocket, or the reason why it was refused. */
export async function firstMessage(url, headers) {
  const socket = new WebSocket(url.replace('http', 'ws'), { headers });
  try {
    return String((await once(socket, 'message'))[0]);
  } catch ({ message }) {
    return message;
  } finally {
    socket.terminate();
  }
}
