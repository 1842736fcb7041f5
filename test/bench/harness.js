// Starts servers on core 0, and the load and the databases on core 1.
const { execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { promisify } = require('node:util');
const { createPostgres } = require('../postgres/postgres-server');

const folders = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'luminate-sso-bench-')));
const [folder, postgresFolder] = folders;
const children = new Set();

process.on('SIGINT', () => process.exit(130));
process.on('exit', () => {
  for (const child of children) child.kill();
  for (const each of folders) rmSync(each, { recursive: true, force: true, maxRetries: 5 });
});

function startOn(core, command, stdio) {
  const child = spawn('taskset', ['-c', String(core), ...command], {
    stdio,
    env: { ...process.env, NODE_ENV: 'production', TMPDIR: folder },
  });
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  children.add(child);
  child.on('exit', () => {
    if (!child.killed) throw new Error(`${command.join(' ')} ended early:\n${errors}`);
  });
  return child;
}

async function startServer(app, settings = {}) {
  const command = [
    process.execPath,
    '--expose-gc',
    // Or an idle server would collect garbage during another's round.
    '--no-memory-reducer',
    join(__dirname, 'server.js'),
    app,
    JSON.stringify(settings),
  ];
  const child = startOn(0, command, ['ignore', 'ignore', 'pipe', 'ipc']);
  const [port] = await once(child, 'message');
  return {
    port,
    stop: () => child.kill(),
    async heapBytes() {
      child.send('heap');
      return (await once(child, 'message'))[0];
    },
  };
}

async function startRedis(port) {
  const command = [
    'redis-server',
    '--port',
    String(port),
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--dir',
    folder,
  ];
  const child = startOn(1, command, ['ignore', 'pipe', 'pipe']);
  await new Promise((resolve) =>
    child.stdout.on('data', (chunk) => /Ready to accept/.test(chunk) && resolve()),
  );
  return `redis://127.0.0.1:${port}`;
}

async function startPostgres(port) {
  const postgres = createPostgres(postgresFolder, port, ['taskset', '-c', '1']);
  await postgres.start();
  children.add(postgres);
  return postgres.url;
}

const sqlitePath = join(folder, 'bench.db');

/** One second of load. Any unexpected response stops the benchmark. */
async function loadForASecond({ port, lines, location }) {
  const file = join(folder, 'requests');
  writeFileSync(file, lines.join('\n'));
  const { stdout } = await promisify(execFile)('taskset', [
    ...['-c', '1', 'wrk', '-t1', '-c32', '-d1s', '-s', join(__dirname, 'load.lua')],
    ...[`http://127.0.0.1:${port}`, '--', file, ...(location ? [location] : [])],
  ]);
  const { requests, microseconds, sent, wrong } = JSON.parse(/RESULT (.*)/.exec(stdout)[1]);
  if (wrong > 0 || requests === 0) throw new Error(`${wrong} of ${requests} responses were wrong`);
  return { rate: requests / (microseconds / 1e6), sent };
}

module.exports = { loadForASecond, sqlitePath, startPostgres, startRedis, startServer };
