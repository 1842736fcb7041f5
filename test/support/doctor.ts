import { readFileSync } from 'node:fs';
import { run as runCommandLine } from '../../src/cli/run';
import { run } from './processes';

export const BASE_URL = 'https://members.example.org';

/** Runs the command in this process, which is far quicker than starting another. */
export async function cli(args, env = {}) {
  const output = { stdout: '', stderr: '' };
  const capture = (method, stream) =>
    jest.spyOn(console, method).mockImplementation((text) => (output[stream] += `${text}\n`));
  const replaced = [
    capture('log', 'stdout'),
    capture('error', 'stderr'),
    jest.replaceProperty(process, 'env', env),
    // Or the doctor would prompt, when the tests run in a terminal.
    jest.spyOn(process, 'stdin', 'get').mockReturnValue({ isTTY: false }),
  ];
  try {
    return { status: await runCommandLine(args), ...output };
  } finally {
    for (const one of replaced) (one.restore ?? one.mockRestore)();
  }
}

/** Runs the built command as a process of its own, as a user would. */
export const spawnCli = (args, env?) =>
  run(process.execPath, ['dist/cli/main.js', ...args], { env });

export const siteVariables = ({ options }) => ({
  LUMINATE_URL: options.luminateUrl,
  LUMINATE_API_KEY: options.apiKey,
  LUMINATE_API_SECRET: options.apiSecret,
});

export const allVariables = (luminate) => ({
  ...siteVariables(luminate),
  LUMINATE_BASE_URL: BASE_URL,
  LUMINATE_SESSION_SECRET: luminate.options.sessionSecret,
  LUMINATE_TEST_USER_NAME: 'member',
  LUMINATE_TEST_PASSWORD: 'demo-member',
  LUMINATE_SERVER_LOGIN_NAME: luminate.serverApi.loginName,
  LUMINATE_SERVER_PASSWORD: luminate.serverApi.loginPassword,
});

/** The bridge page as a release printed it, with the addresses of a test. */
export const printing = (number, luminate, baseUrl = BASE_URL) =>
  readFileSync(`test/fixtures/bridge-page-${number}.txt`, 'utf8')
    .replace('https://secure2.convio.net/yourorg/site', luminate.url)
    .replaceAll(BASE_URL, baseUrl);

/** The arguments of the command with which a report says to print the bridge page, if it does. */
export const printCommandIn = (text) =>
  /"npx luminate-sso (bridge-page .*?) > bridge-page.txt"/.exec(text)?.[1].split(' ');
