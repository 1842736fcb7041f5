import { start } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { freePort } from '../support/servers';

/** A real redis-server on loopback, set up as docs/deployment.md asks. */
export async function startRedis(extraArguments = []) {
  const port = await freePort();
  const settings = [
    '--port',
    String(port),
    '--bind',
    '127.0.0.1',
    '--dir',
    scratchFolder(),
    '--save',
    '',
    '--appendonly',
    'yes',
    '--appendfsync',
    'always',
  ];
  let program;
  const redis = {
    port,
    url: `redis://127.0.0.1:${port}`,
    start: async () =>
      (program = await start('redis-server', [...settings, ...extraArguments], /Ready to accept/)),
    kill: () => (program.child.kill('SIGKILL'), program.exited),
    freeze: () => program.child.kill('SIGSTOP'),
    thaw: () => program.child.kill('SIGCONT'),
  };
  await redis.start();
  return redis;
}
