import { parseArgs } from 'node:util';
import { bridgePageCommand } from './bridge-page-command';
import { doctorCommand } from './doctor/command';
import { HELP } from './help';
import { simulatorCommand } from './simulator-command';
import { UsageError } from './usage-error';
import { packageVersion } from './version';

const WRONG_USE = 2;

/** Runs a command line, and gives its exit code. */
export async function run(args: string[]): Promise<number> {
  try {
    return await runCommand(args);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    if (args.includes('--json')) console.log(JSON.stringify({ ok: false, error: error.message }));
    else console.error(`${error.message}\nRun luminate-sso --help for more.`);
    return WRONG_USE;
  }
}

async function runCommand([command, ...args]: string[]): Promise<number> {
  if (command === 'help' || [command, ...args].some((arg) => arg === '--help' || arg === '-h')) {
    console.log(HELP);
    return 0;
  }
  if (command === '--version') {
    console.log(packageVersion());
    return 0;
  }
  const text = { type: 'string' } as const;
  if (command === 'doctor') {
    const flags = readFlags(args, {
      'env-file': text,
      'replay-window': text,
      'bridge-page': text,
      'route-prefix': text,
      page: text,
      json: { type: 'boolean' },
    });
    return doctorCommand({
      envFile: flags['env-file'],
      replayWindow: flags['replay-window'],
      bridgePage: flags['bridge-page'],
      routePrefix: flags['route-prefix'],
      page: flags.page,
      json: flags.json ?? false,
    });
  }
  if (command === 'bridge-page') {
    const flags = readFlags(args, {
      'env-file': text,
      'bridge-page': text,
      'route-prefix': text,
      also: { ...text, multiple: true },
    });
    return bridgePageCommand({
      envFile: flags['env-file'],
      bridgePage: flags['bridge-page'],
      routePrefix: flags['route-prefix'],
      also: flags.also ?? [],
    });
  }
  if (command === 'simulator') {
    const flags = readFlags(args, {
      port: text,
      host: text,
      config: text,
      'base-url': text,
      'write-env': text,
      'bridge-page': text,
      'route-prefix': text,
    });
    return simulatorCommand({
      port: flags.port,
      host: flags.host,
      config: flags.config,
      baseUrl: flags['base-url'],
      writeEnv: flags['write-env'],
      bridgePage: flags['bridge-page'],
      routePrefix: flags['route-prefix'],
    });
  }
  throw new UsageError('Name a command: doctor, bridge-page or simulator.');
}

function readFlags<
  Options extends Record<string, { type: 'string' | 'boolean'; multiple?: boolean }>,
>(args: string[], options: Options) {
  try {
    return parseArgs({ args, options }).values;
  } catch {
    // Node's message would quote the argument, which may be a password.
    const known = Object.entries(options).map(
      ([name, { type }]) => `--${name}${type === 'string' ? ' <value>' : ''}`,
    );
    throw new UsageError(`This command takes only ${known.join(', ')}. Secrets are never flags.`);
  }
}
