import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { z } from 'zod';
import type { ServerApiLogin } from '../../luminate/client';
import { readVariable } from '../../options/env-file';
import * as value from '../../options/pasted-values';
import { MAX_REPLAY_WINDOW_SECONDS } from '../../options/schema';
import { UsageError } from '../usage-error';
import { NOT_SET, readFlag, readVariables } from '../variables';
import { OPEN_API_SCREEN } from './report';

export interface Account {
  readonly userName: string;
  readonly password: string;
}

export interface DoctorFlags {
  readonly envFile: string | undefined;
  readonly replayWindow: string | undefined;
  readonly bridgePage: string | undefined;
  readonly routePrefix: string | undefined;
  readonly page: string | undefined;
  readonly json: boolean;
}

export interface DoctorInput {
  readonly envFile: string | undefined;
  readonly luminateUrl: string;
  readonly apiKey: string;
  readonly apiSecret: [string];
  readonly baseUrl: string | undefined;
  readonly sessionSecret: string | undefined;
  readonly account: Account | undefined;
  readonly serverApi: ServerApiLogin | undefined;
  readonly replayWindowSeconds: number | undefined;
  /** If it is given, the checks go the way of a trip through that page. */
  readonly bridgePage: string | undefined;
  readonly routePrefix: string;
  /** The address of a private page on the running site. */
  readonly page: string | undefined;
  /** The file's variables that the shell has other values for. */
  readonly overridden: string[];
}

const variables = z.object({
  LUMINATE_URL: value.luminateUrl(NOT_SET),
  LUMINATE_API_KEY: value.pastedText(NOT_SET),
  LUMINATE_API_SECRET: value.pastedText(
    `${NOT_SET}. Your site may have no API secret key yet: an administrator can set one under ${OPEN_API_SCREEN}`,
  ),
  LUMINATE_BASE_URL: value.baseUrl(NOT_SET).optional(),
  // `checkSettings` judges the session secret, by the middleware's own rule.
  LUMINATE_SESSION_SECRET: z.string().optional(),
  LUMINATE_TEST_USER_NAME: value.pastedText().optional(),
  LUMINATE_TEST_PASSWORD: value.pastedText().optional(),
  LUMINATE_SERVER_LOGIN_NAME: value.pastedText().optional(),
  LUMINATE_SERVER_PASSWORD: value.pastedText().optional(),
});

export async function readInput(
  { envFile, replayWindow, ...flags }: DoctorFlags,
  mayPrompt: boolean,
): Promise<DoctorInput> {
  const replayWindowSeconds = replayWindow === undefined ? undefined : readSeconds(replayWindow);
  const bridgePage = readFlag('bridge-page', value.pageName.optional(), flags.bridgePage);
  const routePrefix = readFlag('route-prefix', value.routePrefix, flags.routePrefix ?? '/auth');
  const page = readFlag('page', value.pageUrl.optional(), flags.page);
  const { env, file, wrongUse } = readVariables(variables, envFile);
  if (page && !env.LUMINATE_BASE_URL) throw wrongUse('--page needs LUMINATE_BASE_URL.');

  const pair = (first: keyof typeof env, second: keyof typeof env) => {
    const [a, b] = [env[first], env[second]];
    if (!a !== !b) throw wrongUse(`Set both ${first} and ${second}, or neither.`);
    return a && b ? ([a, b] as const) : undefined;
  };
  const server = pair('LUMINATE_SERVER_LOGIN_NAME', 'LUMINATE_SERVER_PASSWORD');
  const account =
    mayPrompt && !env.LUMINATE_TEST_PASSWORD
      ? await promptForAccount(env.LUMINATE_TEST_USER_NAME)
      : pair('LUMINATE_TEST_USER_NAME', 'LUMINATE_TEST_PASSWORD');

  return {
    envFile,
    luminateUrl: env.LUMINATE_URL,
    apiKey: env.LUMINATE_API_KEY,
    apiSecret: [env.LUMINATE_API_SECRET],
    baseUrl: env.LUMINATE_BASE_URL,
    sessionSecret: env.LUMINATE_SESSION_SECRET,
    account: account && { userName: account[0], password: account[1] },
    serverApi: server && { loginName: server[0], loginPassword: server[1] },
    replayWindowSeconds,
    bridgePage,
    routePrefix,
    page,
    overridden: Object.keys(variables.shape).filter((name) => {
      const [inFile, inShell] = [readVariable(file, name), process.env[name]];
      return inFile && inShell && inFile.trim() !== inShell.trim();
    }),
  };
}

function readSeconds(flag: string): number {
  if (/^[1-9]\d*$/.test(flag) && Number(flag) <= MAX_REPLAY_WINDOW_SECONDS) return Number(flag);
  throw new UsageError(
    `--replay-window must be a whole number from 1 to ${MAX_REPLAY_WINDOW_SECONDS}.`,
  );
}

async function promptForAccount(
  knownUserName: string | undefined,
): Promise<[string, string] | undefined> {
  const userName =
    knownUserName ?? (await ask('User name of a test account (Enter to skip): ', 'shown')).trim();
  return userName ? [userName, await ask('Its password (not shown): ', 'hidden')] : undefined;
}

async function ask(question: string, typing: 'shown' | 'hidden'): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const output = typing === 'shown' ? process.stderr : nowhere;
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  if (typing === 'hidden') process.stderr.write(question);
  const cancelled = new Promise<never>((_resolve, reject) => {
    terminal.on('close', () => reject(new UsageError('Cancelled.')));
  });
  try {
    return await Promise.race([terminal.question(question), cancelled]);
  } finally {
    terminal.close();
    if (typing === 'hidden') process.stderr.write('\n');
  }
}
