const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { chownSync, existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');

const DEBIAN = '/usr/lib/postgresql';
const program = (name) =>
  existsSync(DEBIAN) ? join(DEBIAN, readdirSync(DEBIAN).sort().at(-1), 'bin', name) : name;

/** A real PostgreSQL in an empty folder, on loopback. `launcher` may pin it to a core. */
exports.createPostgres = function (folder, port, launcher = []) {
  // It refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  execFileSync(
    program('initdb'),
    '-D . -U test -A trust -E UTF8 --no-locale -N'.split(' '),
    options,
  );

  let server;
  return {
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    async start() {
      const settings = ['-D', '.', '-h', '127.0.0.1', '-p', String(port), '-k', folder];
      const [command, ...args] = [...launcher, program('postgres'), ...settings];
      server = spawn(command, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
      let log = '';
      await new Promise((resolve, reject) => {
        server.stderr.on('data', (chunk) => /ready to accept/.test((log += chunk)) && resolve());
        server.on('exit', () => reject(new Error(`postgres ended early:\n${log}`)));
      });
    },
    /** With no checkpoint, as in a crash. */
    async kill() {
      if (server.kill('SIGQUIT')) await once(server, 'exit');
    },
  };
};
