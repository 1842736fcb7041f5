import { z } from 'zod';
import {
  aFunction,
  checkOptions,
  oneOf,
  optionsObject,
  wholeNumber,
  withMethods,
  WrongOptions,
} from './check';
import { ERROR_CODES } from '../errors';
import { LIMITS } from '../limits';
import type { ErrorHandler, LuminateSsoOptions } from './types';
import { readVariable, USUAL_CAUSES } from './env-file';
import * as pageOptions from './pages';
import { faultOfSecret, SHORTEST_API_SECRET } from './secrets';
import * as value from './pasted-values';

type Option<Name extends keyof LuminateSsoOptions> = NonNullable<LuminateSsoOptions[Name]>;

export const VARIABLES = {
  luminateUrl: 'LUMINATE_URL',
  apiKey: 'LUMINATE_API_KEY',
  apiSecret: 'LUMINATE_API_SECRET',
  baseUrl: 'LUMINATE_BASE_URL',
  sessionSecret: 'LUMINATE_SESSION_SECRET',
} as const;

export const SERVER_API_VARIABLES = {
  loginName: 'LUMINATE_SERVER_LOGIN_NAME',
  loginPassword: 'LUMINATE_SERVER_PASSWORD',
} as const;

export const DEFAULT_REPLAY_WINDOW_SECONDS = 10;
export const MAX_REPLAY_WINDOW_SECONDS = 300;

const missing = (name: keyof typeof VARIABLES) => `is missing: pass it, or set ${VARIABLES[name]}`;
const missingLogin = (name: keyof typeof SERVER_API_VARIABLES) =>
  `is missing: pass it, or set ${SERVER_API_VARIABLES[name]} and pass serverApi: true`;

const sessionSecret = value
  .pastedText(missing('sessionSecret'))
  .min(32, 'must have 32 characters or more: make one with `openssl rand -hex 32`');

const forEveryCode = <Value>(one: Value) =>
  Object.fromEntries(ERROR_CODES.map((code) => [code, one]));

/** `onError` as a handler for each code. A single function stands for all of them. */
const errorHandlers = z
  .custom(
    (given) => Object(given) === given,
    'must be a function, or an object of functions by error code',
  )
  .transform((given) => (typeof given === 'function' ? forEveryCode(given) : given))
  .pipe(optionsObject(forEveryCode(aFunction<ErrorHandler>().optional())));

const schema = optionsObject({
  luminateUrl: value.luminateUrl(missing('luminateUrl')),
  apiKey: value.pastedText(missing('apiKey')),
  apiSecret: value.oneOrSeveral(value.pastedText(missing('apiSecret'))),
  baseUrl: value.baseUrl(missing('baseUrl')),
  sessionSecret: value.oneOrSeveral(sessionSecret),
  loginTestMethod: oneOf('POST', 'GET').default('POST'),
  replayWindowSeconds: wholeNumber(1, MAX_REPLAY_WINDOW_SECONDS).default(
    DEFAULT_REPLAY_WINDOW_SECONDS,
  ),
  signatureAlgorithm: oneOf('md5', 'sha1').optional(),
  identityProof: oneOf('signature', 'back-channel').default('signature'),
  bridgePage: value.pageName.optional(),
  centerId: value.numericId.optional(),
  source: value.pastedText().optional(),
  subSource: value.pastedText().optional(),
  loginPage: value.pathText
    .refine(
      (page) => page === 'hosted' || value.PLAIN_PATH.test(page),
      "must be 'hosted' or a path on your site, such as '/sign-in'",
    )
    .optional(),
  pages: pageOptions.pages,
  locales: pageOptions.locales.optional(),
  chooseLocale: aFunction<Option<'chooseLocale'>>().optional(),
  registration: pageOptions.registration.default(false),
  routePrefix: value.routePrefix.default('/auth'),
  verbatimPaths: value.verbatimPaths.default([]),
  session: optionsObject({
    idleSeconds: wholeNumber(1, LIMITS.sessionSeconds).default(1800),
    absoluteSeconds: wholeNumber(1, LIMITS.sessionSeconds).default(43_200),
    cookieName: value
      .pastedText()
      .transform((name) => name.replace(/^__(Host|Secure)-/i, ''))
      .refine(
        (name) => /^[\w.-]{1,64}$/.test(name),
        "must be up to 64 letters, digits, '.', '_' or '-'",
      )
      .default('luminate_session'),
  }).prefault({}),
  revalidate: optionsObject({
    everySeconds: wholeNumber(1, LIMITS.sessionSeconds),
    onOutage: oneOf('allow', 'deny').default('allow'),
  }).optional(),
  serverApi: optionsObject({
    loginName: value.pastedText(missingLogin('loginName')),
    loginPassword: value.pastedText(missingLogin('loginPassword')),
  }).optional(),
  store: withMethods<Option<'store'>>(
    ['get', 'set', 'add'],
    'must have get, set and add: pass the result of fileStore(), sqliteStore(), postgresStore() or redisStore()',
  ).optional(),
  dispatcher: withMethods<Option<'dispatcher'>>(
    ['dispatch'],
    'must be an undici dispatcher, such as new ProxyAgent(url)',
  ).optional(),
  onLogin: aFunction<Option<'onLogin'>>().optional(),
  onEvent: aFunction<Option<'onEvent'>>().optional(),
  onAttempt: aFunction<Option<'onAttempt'>>().optional(),
  onError: errorHandlers.optional(),
} satisfies Record<keyof LuminateSsoOptions, z.ZodType>);

const consistent = schema
  .refine(
    ({ pages, locales = [] }) =>
      Object.keys(pages.byLocale ?? {}).every((key) => locales.some((one) => one === key)),
    {
      path: ['pages', 'byLocale'],
      error: 'names a locale that is not in locales: add it there',
      when: ({ issues }) => issues.length === 0,
    },
  )
  .refine(({ apiKey, apiSecret }) => !apiSecret.includes(apiKey), {
    path: ['apiSecret'],
    error: 'equals apiKey, which is public: use the API secret key from Open API Configuration',
    when: ({ issues }) => issues.length === 0,
  })
  .refine(
    ({ apiKey, apiSecret, sessionSecret }) =>
      !sessionSecret.some((secret) => secret === apiKey || apiSecret.includes(secret)),
    {
      path: ['sessionSecret'],
      error: 'equals apiKey or apiSecret: give it a random value of its own',
      when: ({ issues }) => issues.length === 0,
    },
  )
  .superRefine(refuseGuessableSecrets, { when: ({ issues }) => issues.length === 0 });

/** On a developer's own machine any secret will do. */
function refuseGuessableSecrets(settings: Settings, context: z.RefinementCtx): void {
  if (value.isLoopback(new URL(settings.baseUrl))) return;
  const tooShort = `has under ${SHORTEST_API_SECRET} characters, so anybody could guess it: have a longer API secret key set at Luminate`;
  for (const name of ['apiSecret', 'sessionSecret'] as const) {
    for (const secret of settings[name]) {
      const message = faultOfSecret(secret) ?? (secret.length < SHORTEST_API_SECRET && tooShort);
      if (message) context.addIssue({ code: 'custom', path: [name], message });
    }
  }
}

/** The options after checking, with every default filled in. */
export type Settings = z.output<typeof schema>;

export function resolveSettings(options: unknown): Settings {
  try {
    return checkOptions('luminateSso', z.preprocess(withEnvironment, consistent), options);
  } catch (error) {
    if (!(error instanceof WrongOptions)) throw error;
    const { problems } = error;
    const variables = { ...VARIABLES, ...SERVER_API_VARIABLES };
    const isOfVariable = problems.some(
      ({ option }) => option.replace('serverApi.', '') in variables,
    );
    throw isOfVariable ? new WrongOptions('luminateSso', problems, USUAL_CAUSES) : error;
  }
}

function withEnvironment(options: unknown): unknown {
  if (typeof options !== 'object' || options === null) return options;
  const merged: Record<string, unknown> = { ...options };
  for (const [name, variable] of Object.entries(VARIABLES)) {
    merged[name] ??= readVariable(process.env, variable);
  }
  if (merged.serverApi === false) merged.serverApi = undefined;
  if (merged.serverApi === true) {
    merged.serverApi = {
      loginName: readVariable(process.env, SERVER_API_VARIABLES.loginName),
      loginPassword: readVariable(process.env, SERVER_API_VARIABLES.loginPassword),
    };
  }
  return merged;
}

export function needsLoginTestUrl({ identityProof, revalidate }: Settings): boolean {
  return identityProof === 'back-channel' || revalidate !== undefined;
}
