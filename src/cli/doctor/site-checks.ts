import { asSsoError, LuminateSsoError } from '../../errors';
import { readErrorCode, readLogin } from '../../luminate/answers';
import { WRONG_API_KEY } from '../../luminate/error-codes';
import { readClaim } from '../../luminate/outcome';
import { verifyRedirect } from '../../luminate/redirect';
import { apiCall, AS_JSON } from '../../luminate/requests';
import { nowInSeconds } from '../../luminate/timestamp';
import type { Reply } from '../../luminate/transport';
import {
  DEFAULT_REPLAY_WINDOW_SECONDS,
  MAX_REPLAY_WINDOW_SECONDS,
  SAFE_API_SECRET_LENGTH,
} from '../../options/schema';
import type { DoctorInput } from './input';
import { fixFor } from './settings-checks';
import type { Probe, Verb } from './probe';
import { OPEN_API_SCREEN, type Report } from './report';

/** The verbs that work, the better one first. */
export type Verbs = [Verb, ...Verb[]];

const SITE_FIX =
  'Check LUMINATE_URL: it ends in /site, as in https://secure2.convio.net/yourorg/site. If it is right, try later.';
const SECRET_FIX = {
  fix: `Copy the API secret key from ${OPEN_API_SCREEN} into LUMINATE_API_SECRET. If it is blank there, set one.`,
  task: `Give your developer the API secret key from ${OPEN_API_SCREEN}, by a safe route. If it is blank, set one.`,
};

/** All that an anonymous loginTest can show. Gives the verbs that work, if signed redirects do. */
export async function checkSite(
  input: DoctorInput,
  probe: Probe,
  report: Report,
): Promise<Verbs | undefined> {
  const reply = await report.attempt('site', 'fail', SITE_FIX, () => plainLoginTest(input, probe));
  if (!reply) return undefined;
  report.add('site', 'pass', `${input.luminateUrl} answers.`);

  if (readErrorCode(reply) === WRONG_API_KEY) {
    report.add(
      'api key',
      'fail',
      'Luminate refuses the API key (code 2).',
      fixFor(input, 'LUMINATE_API_KEY', {
        fix: `Copy the API key from ${OPEN_API_SCREEN} into LUMINATE_API_KEY. Luminate also refuses a key that holds any of & : \\ " ' ? =`,
        task: `Give your developer the API key from ${OPEN_API_SCREEN}.`,
      }),
    );
    return undefined;
  }
  report.add('api key', 'pass', 'Luminate accepts the API key.');

  const { verbs, query, seenAt } = await checkVerbs(probe, report);
  const isSigned = query !== undefined && (await checkRedirect(input, report, query, seenAt));
  checkCors(input, report, reply);
  return isSigned ? (verbs as Verbs) : undefined;
}

async function plainLoginTest(input: DoctorInput, probe: Probe): Promise<Reply> {
  const headers = input.baseUrl ? { origin: new URL(input.baseUrl).origin } : undefined;
  const ask = async (verb: Verb) =>
    (await probe.visit(verb, apiCall(input, 'loginTest', AS_JSON), { headers })).reply;
  const posted = await ask('POST');
  const reply = posted.status === 405 ? await ask('GET') : posted;
  // Throws unless this is an answer that the middleware could read.
  if (readErrorCode(reply) !== WRONG_API_KEY) readLogin(reply);
  return reply;
}

async function checkVerbs(probe: Probe, report: Report) {
  const results = await Promise.all((['POST', 'GET'] as const).map((verb) => tryVerb(probe, verb)));
  const working = results.filter(({ query }) => query !== undefined);
  const [best] = working;

  for (const { verb, problem } of results) {
    const name = `loginTest by ${verb}`;
    if (!problem) report.add(name, 'pass', 'Redirects to the callback.');
    else if (best) report.add(name, 'warn', problem, `Use loginTestMethod: '${best.verb}'.`);
    else {
      report.add(name, 'fail', problem, {
        fix: 'Check that LUMINATE_BASE_URL is your site. If it is, ask Blackbaud support to allow success_redirect and error_redirect to it.',
        task: "Ask Blackbaud support to let the API's success_redirect and error_redirect lead to the partner site.",
      });
    }
  }
  if (best) report.options.loginTestMethod = best.verb;
  return { verbs: working.map(({ verb }) => verb), query: best?.query, seenAt: best?.seenAt ?? 0 };
}

async function tryVerb(
  probe: Probe,
  verb: Verb,
): Promise<{ verb: Verb; query?: string; seenAt?: number; problem?: string }> {
  try {
    const { reply, callbackQuery: query } = await probe.withRedirects(verb, 'loginTest');
    if (query !== undefined) return { verb, query, seenAt: nowInSeconds() };
    return { verb, problem: `Answers HTTP ${reply.status} instead of redirecting.` };
  } catch (error) {
    return { verb, problem: asSsoError(error).message };
  }
}

async function checkRedirect(
  input: DoctorInput,
  report: Report,
  query: string,
  seenAt: number,
): Promise<boolean> {
  const [secret] = input.apiSecret;
  const signed = await report.attempt(
    'api secret',
    'fail',
    fixFor(input, 'LUMINATE_API_SECRET', SECRET_FIX),
    () => {
      if (secret !== input.apiKey) return verifyRedirect(query, input);
      throw new LuminateSsoError(
        'invalid_options',
        'The API secret equals the API key, which is public.',
      );
    },
  );
  if (signed) {
    const reading = signed.hashIncludesParameterName ? 'with' : 'without';
    report.add(
      'api secret',
      'pass',
      `Verifies with ${String(signed.algorithm)}, over the query ${reading} "&signature=".`,
    );
    report.options.signatureAlgorithm = String(signed.algorithm);
    if (secret.length < SAFE_API_SECRET_LENGTH) {
      report.add(
        'secret strength',
        'warn',
        'The API secret is short enough to be guessed offline.',
        {
          fix: `Set ${SAFE_API_SECRET_LENGTH} or more random characters under ${OPEN_API_SCREEN}.`,
          task: `Set an API secret key of ${SAFE_API_SECRET_LENGTH} or more random characters under ${OPEN_API_SCREEN}. Every integration that uses it must change too.`,
        },
      );
    }
  }

  // An unverified ts is good enough for advice.
  const parameters = new URLSearchParams(query);
  if (Number(parameters.get('ts'))) checkClock(report, Number(parameters.get('ts')) - seenAt);

  const fix = {
    fix: 'No option mends this. Ask Blackbaud support whether redirect placeholders work on your site.',
    task: "Ask Blackbaud support why placeholders are not filled in the API's redirects.",
  };
  const outcome = await report.attempt('placeholders', 'fail', fix, () => {
    readClaim(parameters);
    return true;
  });
  if (outcome) report.add('placeholders', 'pass', "Luminate's answer is filled into the redirect.");
  return Boolean(signed && outcome);
}

function checkClock(report: Report, offset: number): void {
  const size = Math.abs(offset);
  const detail = `Luminate's clock is ${size} s ${offset < 0 ? 'behind' : 'ahead of'} this machine's.`;
  const window = size + DEFAULT_REPLAY_WINDOW_SECONDS;
  const stopgap =
    window <= MAX_REPLAY_WINDOW_SECONDS
      ? ` If it is Luminate's that is off, set replayWindowSeconds: ${window}.`
      : '';
  if (size <= DEFAULT_REPLAY_WINDOW_SECONDS / 2) report.add('clock', 'pass', detail);
  else {
    report.add(
      'clock',
      size > DEFAULT_REPLAY_WINDOW_SECONDS ? 'fail' : 'warn',
      detail,
      `Synchronise this machine's clock (NTP).${stopgap}`,
    );
  }
}

function checkCors({ baseUrl }: DoctorInput, report: Report, { headers }: Reply): void {
  if (!baseUrl) return report.add('cors', 'skip', 'Set LUMINATE_BASE_URL to check it.');
  const { origin } = new URL(baseUrl);
  if (
    headers['access-control-allow-origin'] === origin &&
    headers['access-control-allow-credentials'] === 'true'
  ) {
    return report.add('cors', 'pass', `Pages on ${origin} may call loginTest with credentials.`);
  }
  report.add('cors', 'warn', `Pages on ${origin} may not call loginTest with credentials.`, {
    fix: `None, unless you use the browser script, /auth/client.js. That needs the domain on the JavaScript lists "allow" and "trust", under ${OPEN_API_SCREEN}. "Trust" lets every script on the domain read and change a visitor's record.`,
    task: `Only if your developer says that the site uses the browser script: add ${origin} to the JavaScript lists "allow" and "trust", under ${OPEN_API_SCREEN}. "Trust" lets every script there read and change a visitor's record.`,
  });
}
