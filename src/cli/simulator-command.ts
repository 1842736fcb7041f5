import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { USUAL_BRIDGE_NAME } from '../browser/bridge-html';
import { LuminateSsoError, nameFailure } from '../errors';
import * as value from '../options/pasted-values';
import { SERVER_API_VARIABLES, VARIABLES } from '../options/schema';
import { startSimulator, type LuminateSimulator, type SimulatorOptions } from '../testing';
import { readNamedFile } from './read-file';
import { UsageError } from './usage-error';
import { readFlag } from './variables';

type Flags = Record<
  'port' | 'host' | 'config' | 'baseUrl' | 'writeEnv' | 'bridgePage' | 'routePrefix',
  string | undefined
>;

const DEFAULT_PORT = 4010;
const HEADING = '# A simulated Luminate site is running. Give your app these variables:';

export async function simulatorCommand(flags: Flags): Promise<number> {
  const baseUrl = readFlag(
    'base-url',
    value.baseUrl('is empty'),
    flags.baseUrl ?? 'http://localhost:3000',
  );
  const bridgePage = readFlag('bridge-page', value.pageName, flags.bridgePage ?? USUAL_BRIDGE_NAME);
  const routePrefix = readFlag('route-prefix', value.routePrefix.optional(), flags.routePrefix);
  const { origin, hostname } = new URL(baseUrl);

  const luminate = await start({
    port: DEFAULT_PORT,
    hostname: hostnameFor(hostname, flags.host),
    allowedOrigins: [origin],
    ...(flags.config && readConfig(flags.config)),
    ...(flags.host !== undefined && { host: flags.host }),
    ...(flags.port && { port: Number(flags.port) }),
  });
  if (!Object.hasOwn(luminate.pages, bridgePage)) {
    luminate.addBridgePage(bridgePage, baseUrl, { routePrefix });
  }
  const variables = describe(luminate, baseUrl);
  try {
    if (flags.writeEnv) writeEnvFile(flags.writeEnv, variables);
  } catch (failure) {
    await luminate.close();
    throw failure;
  }
  console.log(variables);
  return 0;
}

/**
 * The host name for the simulator's URLs. It is the app's own where it can be, because over plain
 * HTTP a browser sends the simulator's cookies with a POST only from the same site.
 */
function hostnameFor(appHostname: string, host = ''): string {
  // A simulator on a loopback address such as 127.0.0.2 cannot be reached as `localhost`, so it
  // goes by that address.
  if (/^127\.(?!0\.0\.1$)/.test(host)) return host;
  return appHostname === '127.0.0.1' ? appHostname : 'localhost';
}

/**
 * The command writes the file itself, because `>` in Windows PowerShell writes UTF-16, which Node
 * cannot load.
 */
function writeEnvFile(path: string, variables: string): void {
  const earlier = existsSync(path) ? readText(path) : '';
  if (earlier !== '' && !earlier.startsWith(HEADING)) {
    throw new UsageError(
      `${path} was not written by the simulator, so it is left alone. Name another file.`,
    );
  }
  try {
    writeFileSync(path, `${variables}\n`);
  } catch (error) {
    throw new UsageError(`Cannot write ${path} (${nameFailure(error)}).`);
  }
}

function readText(path: string): string {
  return readNamedFile(path, () => new TextDecoder().decode(readFileSync(path)));
}

function readConfig(path: string): SimulatorOptions {
  const text = readText(path);
  try {
    return JSON.parse(text) as SimulatorOptions;
  } catch {
    throw new UsageError(`${path} is not valid JSON, or is not saved as UTF-8.`);
  }
}

async function start(options: SimulatorOptions): Promise<LuminateSimulator> {
  try {
    return await startSimulator(options);
  } catch (error) {
    if (error instanceof LuminateSsoError) throw new UsageError(error.message);
    const code = nameFailure(error);
    if (!('syscall' in Object(error))) {
      throw new UsageError(`tls.key and tls.cert are not a key and its certificate (${code}).`);
    }
    const flag = ['EADDRINUSE', 'EACCES'].includes(code) ? '--port' : '--host';
    throw new UsageError(
      `Cannot listen on port ${String(options.port)} of that address (${code}). Choose another with ${flag}.`,
    );
  }
}

function describe({ options, people, serverApi }: LuminateSimulator, baseUrl: string): string {
  const values = { ...options, baseUrl };
  return [
    HEADING,
    ...Object.entries(VARIABLES).map(
      ([option, variable]) => `${variable}=${values[option as keyof typeof values]}`,
    ),
    `${SERVER_API_VARIABLES.loginName}=${serverApi.loginName}`,
    `${SERVER_API_VARIABLES.loginPassword}=${serverApi.loginPassword}`,
    '#',
    ...people.map(
      ({ consId, userName = '(none)', password = '(none)', groups = [] }) =>
        `# user name ${userName}, password ${password}: cons_id ${consId}, groups [${groups.join(', ')}]`,
    ),
    '# Press Ctrl+C to stop.',
  ].join('\n');
}
