import { asSsoError, LuminateSsoError } from '../../errors';
import { readErrorCode, readLogin } from '../../luminate/answers';
import { WRONG_API_KEY } from '../../luminate/error-codes';
import { readClaim } from '../../luminate/outcome';
import { verifyRedirect } from '../../luminate/redirect';
import { apiCall, AS_JSON } from '../../luminate/requests';
import { nowInSeconds } from '../../luminate/timestamp';
import type { Reply } from '../../luminate/transport';
import { USUAL_CAUSES } from '../../options/env-file';
import { SAFE_API_SECRET_LENGTH } from '../../options/secrets';
import { isLoopback } from '../../options/pasted-values';
import { checkBridgePage } from './bridge-checks';
import { checkClock } from './clock-check';
import type { DoctorInput } from './input';
import { sentFrom, type Probe, type Verb } from './probe';
import { askSupport, OPEN_API_SCREEN, type BridgeNeed, type Fix, type Report } from './report';

interface Site {
  /** The verbs by which it redirects to the callback, the better one first. */
  readonly verbs: Verb[];
  /** Whether that redirect is signed and filled in. */
  readonly isSound: boolean;
}

const SITE_FIX =
  'Check LUMINATE_URL: it ends in /site, as in https://secure2.convio.net/yourorg/site. If it is right, try later.';
const SECRET_FIX = {
  fix: `Copy the API secret key from ${OPEN_API_SCREEN} into LUMINATE_API_SECRET. Your site may have none yet, since it is optional there. If so, have one set. ${USUAL_CAUSES}`,
  task: `Give your developer the API secret key from ${OPEN_API_SCREEN}, by a safe route. If it is blank, the site has none yet: set one of ${SAFE_API_SECRET_LENGTH} or more random characters.`,
};

/** Makes the checks that need no account. It gives nothing if the site or the API key is wrong. */
export async function checkSite(
  input: DoctorInput,
  probe: Probe,
  report: Report,
  bridgeNeed: BridgeNeed | undefined,
): Promise<Site | undefined> {
  const reply = await report.attempt('site', 'fail', SITE_FIX, () => plainLoginTest(input, probe));
  if (!reply) return undefined;
  report.add('site', 'pass', `${input.luminateUrl} answers.`);

  if (readErrorCode(reply) === WRONG_API_KEY) {
    report.add('api key', 'fail', 'Luminate refuses the API key (code 2).', {
      fix: `Copy the API key from ${OPEN_API_SCREEN} into LUMINATE_API_KEY. ${USUAL_CAUSES} Luminate also refuses a key that holds any of & : \\ " ' ? =`,
      task: `Give your developer the API key from ${OPEN_API_SCREEN}.`,
    });
    return undefined;
  }
  report.add('api key', 'pass', 'Luminate accepts the API key.');

  const { bridgePage } = input;
  if (bridgePage) await checkBridgePage({ ...input, bridgePage }, probe, report, bridgeNeed);
  const { verbs, query, seenAt } = await checkVerbs(input, probe, report);
  const isSigned = query !== undefined && (await checkSignature(input, report, query, seenAt));
  checkCors(input, report, reply);
  const isFilled = query !== undefined && checkPlaceholders(input, report, query, verbs);
  return { verbs, isSound: isSigned && isFilled };
}

async function plainLoginTest(input: DoctorInput, probe: Probe): Promise<Reply> {
  const headers = input.baseUrl ? sentFrom(input.baseUrl) : undefined;
  const ask = async (verb: Verb) =>
    (await probe.visit(verb, apiCall(input, 'loginTest', AS_JSON), { headers })).reply;
  const posted = await ask('POST');
  const reply = posted.status === 405 ? await ask('GET') : posted;
  // Throws unless this is an answer that the middleware could read.
  if (readErrorCode(reply) !== WRONG_API_KEY) readLogin(reply);
  return reply;
}

async function checkVerbs(input: DoctorInput, probe: Probe, report: Report) {
  const tried: Verb[] = input.bridgePage ? ['POST'] : ['POST', 'GET'];
  const results = await Promise.all(tried.map((verb) => tryVerb(probe, verb)));
  const working = results.filter(({ query }) => query !== undefined);
  const [best] = working;

  for (const { verb, problem } of results) {
    const name = `loginTest by ${verb}`;
    if (!problem) report.add(name, 'pass', 'Redirects to the callback.');
    else if (!best) report.add(name, 'fail', problem, fixForNoRedirect(input));
    else if (best.verb === 'GET') report.add(name, 'warn', problem, "Use loginTestMethod: 'GET'.");
    else report.add(name, 'warn', problem, 'None needed: POST is the default.');
  }
  if (best) report.options.loginTestMethod = best.verb;
  return { verbs: working.map(({ verb }) => verb), query: best?.query, seenAt: best?.seenAt ?? 0 };
}

function fixForNoRedirect(input: DoctorInput): Fix {
  const { baseUrl, bridgePage } = input;
  if (bridgePage) {
    return 'The bridge page needs this. Run the doctor without --bridge-page to see what else works, and if nothing does, ask Blackbaud support.';
  }
  // The task must not ask for the address of the developer's own computer.
  const target = baseUrl && !isLoopback(new URL(baseUrl)) ? baseUrl : 'our partner site';
  return {
    fix: 'Run the doctor with the public address of your site in LUMINATE_BASE_URL. If that fails too, ask Blackbaud support to allow success_redirect and error_redirect to it.',
    task: askSupport(
      input,
      `the API does not follow success_redirect and error_redirect to ${target}. Please allow that.`,
    ),
  };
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

async function checkSignature(
  input: DoctorInput,
  report: Report,
  query: string,
  seenAt: number,
): Promise<boolean> {
  const [secret] = input.apiSecret;
  const signed = await report.attempt('api secret', 'fail', SECRET_FIX, () => {
    if (secret !== input.apiKey) return verifyRedirect(query, input);
    throw new LuminateSsoError(
      'invalid_options',
      'The API secret equals the API key, which is public.',
    );
  });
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

  // The redirect's time is used even if its signature has failed, since it only leads to advice.
  const sentAt = Number(new URLSearchParams(query).get('ts'));
  if (sentAt) checkClock(report, sentAt - seenAt, input.replayWindowSeconds);
  return Boolean(signed);
}

function checkPlaceholders(
  input: DoctorInput,
  report: Report,
  query: string,
  verbs: Verb[],
): boolean {
  const name = 'placeholders';
  try {
    readClaim(new URLSearchParams(query));
    const filler = input.bridgePage ? ', by the bridge page' : '';
    report.add(name, 'pass', `Luminate's answer is filled into the redirect${filler}.`);
    return true;
  } catch (error) {
    const { code, message } = asSsoError(error);
    const detail =
      'Luminate does not fill its answer into the redirect: the placeholders are left unfilled.';
    if (code !== 'placeholders_unfilled') report.add(name, 'fail', message, SITE_FIX);
    // The bridge page calls Luminate by POST, so without that it cannot help.
    else if (verbs.includes('POST') && !input.bridgePage) {
      report.bridgeNeed = { check: name, status: 'fail', detail };
    } else {
      const request =
        'the API leaves placeholders such as ${loginResponse/cons_id} unfilled in its redirects. Please have them filled in.';
      report.add(name, 'fail', detail, { task: askSupport(input, request) });
    }
    return false;
  }
}

function checkCors(input: DoctorInput, report: Report, { headers }: Reply): void {
  const { baseUrl } = input;
  if (!baseUrl) return report.add('cors', 'skip', 'Set LUMINATE_BASE_URL to check it.');
  const { origin } = new URL(baseUrl);
  if (
    headers['access-control-allow-origin'] === origin &&
    headers['access-control-allow-credentials'] === 'true'
  ) {
    return report.add('cors', 'pass', `Pages on ${origin} may call loginTest with credentials.`);
  }
  // Few sites use the browser script, so the administrator gets no task for it.
  report.add(
    'cors',
    'warn',
    `Pages on ${origin} may not call loginTest with credentials.`,
    `None, unless you use the browser script, /auth/client.js. That needs the domain on the JavaScript lists "allow" and "trust", under ${OPEN_API_SCREEN}. "Trust" lets every script on the domain read and change a visitor's record.`,
  );
}
