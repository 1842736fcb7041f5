import { asSsoError, LuminateSsoError } from '../../errors';
import { readErrorCode } from '../../luminate/answers';
import { LuminateClient } from '../../luminate/client';
import { ErrorAnswer } from '../../luminate/error-codes';
import { toLoginHandle } from '../../luminate/login-handle';
import { readClaim, readRefusal } from '../../luminate/outcome';
import { verifyProof, type Claim } from '../../luminate/proof';
import { verifyRedirect } from '../../luminate/redirect';
import { apiCall, AS_JSON } from '../../luminate/requests';
import type { Account, DoctorInput } from './input';
import { TIMEOUT_MS, type Landing, type Probe, type Verb } from './probe';
import { checkStrangers } from './redirect-checks';
import { OPEN_API_SCREEN, type Fix, type Report } from './report';
import { fixFor } from './settings-checks';
import type { Verbs } from './site-checks';

/** Logs a test account in as the middleware's pages would, and out again. */
export async function checkAccount(
  input: DoctorInput & { account: Account },
  probe: Probe,
  verbs: Verbs,
  report: Report,
): Promise<void> {
  const { account } = input;
  const [verb] = verbs;
  const fix =
    "Check the user name and password on the site's UserLogin page. Use a supporter's account.";
  const claim = await report.attempt(
    'test account',
    'fail',
    fixFor(input, 'LUMINATE_TEST_PASSWORD', fix),
    async () => {
      const fields = { user_name: account.userName, password: account.password };
      claimIn(await probe.withRedirects('POST', 'login', { fields }), input, 'login');
      return claimIn(await probe.withRedirects(verb, 'loginTest'), input, 'loginTest');
    },
  );
  if (!claim) return;
  report.add('test account', 'pass', 'Logs in, and loginTest then recognises it.');

  const client = new LuminateClient(input, { timeoutMs: TIMEOUT_MS });
  checkCookies(input, probe, verbs, report);
  checkProof(input, claim, await checkLoginTestUrl(client, claim, report), report);
  await checkServerApi(input, client, claim, report);
  await checkStrangers(probe, verb, report);
  await logOut(input, probe, report);
}

/** By the verb that the middleware will use. */
async function logOut(input: DoctorInput, probe: Probe, report: Report): Promise<void> {
  const fix = {
    fix: 'Ask Blackbaud support. Visitors who sign out will need their password on your site, but stay logged in at Luminate.',
    task: "Ask Blackbaud support why the API's logout method is refused.",
  };
  await report.attempt('logout', 'warn', fix, async () => {
    const verb = report.options.loginTestMethod === 'GET' ? 'GET' : 'POST';
    const { reply } = await probe.visit(verb, apiCall(input, 'logout', AS_JSON));
    if (reply.status < 400 && readErrorCode(reply) === undefined) return;
    throw new LuminateSsoError('luminate_error', `Luminate refused a logout by ${verb}.`);
  });
}

function claimIn({ reply, callbackQuery }: Landing, input: DoctorInput, method: string): Claim {
  const refusal = (what: string) => new LuminateSsoError('luminate_error', `${method} ${what}.`);
  if (callbackQuery === undefined) {
    throw refusal(`answered HTTP ${reply.status} instead of redirecting`);
  }
  const { parameters } = verifyRedirect(callbackQuery, input);
  const code = method === 'login' && readRefusal(parameters);
  if (code) throw refusal(`refused the user name or password (code ${code})`);
  const claim = readClaim(parameters);
  if (!claim) throw refusal('says that nobody is logged in');
  return claim;
}

function checkCookies(
  { luminateUrl, baseUrl }: DoctorInput,
  probe: Probe,
  verbs: Verb[],
  report: Report,
): void {
  const { protocol, hostname } = new URL(luminateUrl);
  if (protocol === 'http:') {
    if (baseUrl?.startsWith('http:') && new URL(baseUrl).hostname === hostname) {
      return report.add('cookies', 'pass', 'The simulator shares its host name with your site.');
    }
    return report.add(
      'cookies',
      'skip',
      "Over plain HTTP no cookie can be SameSite=None, so a POST from another host name finds everybody logged out. Give the simulator your site's host name, or use loginTestMethod: 'GET'.",
    );
  }
  const jar = probe.cookiesOf(luminateUrl);
  const sessionCookie = jar.get('JSESSIONID');
  const cookies = sessionCookie ? [sessionCookie] : [...jar.values()];
  if (cookies.every((line) => /;\s*SameSite=None/i.test(line))) {
    return report.add(
      'cookies',
      'pass',
      "Luminate's login cookie travels with a POST from another site.",
    );
  }
  const canUseGet = verbs.includes('GET');
  if (canUseGet) report.options.loginTestMethod = 'GET';
  report.add(
    'cookies',
    'warn',
    "Luminate's login cookie is not SameSite=None, so a POST from another site finds everybody logged out.",
    canUseGet
      ? "Use loginTestMethod: 'GET'."
      : 'Serve your site and Luminate under one registrable domain; until then visitors type their password.',
  );
}

/** Says whether it worked at least once, which is all that the back channel needs. */
async function checkLoginTestUrl(
  client: LuminateClient,
  { loginTestUrl, consId }: Claim,
  report: Report,
): Promise<boolean> {
  const name = 'login_test_url';
  const fix = 'None needed: revalidate will re-check by redirect instead.';
  const ask = (failure: string) =>
    report.attempt(name, 'warn', fix, async () => {
      if (await client.answersWith(toLoginHandle(loginTestUrl), consId)) return true;
      throw new LuminateSsoError('back_channel_failed', `Asked from this machine, ${failure}.`);
    });

  if (!(await ask('it does not name the test account'))) return false;
  if (await ask('it works only once')) {
    report.add(name, 'pass', 'Asked twice from this machine, it names the test account.');
  }
  return true;
}

function checkProof(
  input: DoctorInput,
  claim: Claim,
  hasBackChannel: boolean,
  report: Report,
): void {
  const name = 'identity proof';
  try {
    verifyProof(claim, input);
    report.add(name, 'pass', 'It is filled in, and verifies.');
    report.options.identityProof = 'signature';
  } catch (error) {
    const detail =
      asSsoError(error).code === 'proof_invalid'
        ? 'It does not verify.'
        : 'Its placeholders are left unfilled.';
    if (!hasBackChannel) {
      return report.add(name, 'fail', detail, {
        fix: 'No option mends this: without the proof or login_test_url, nothing shows who a visitor is. Ask Blackbaud support.',
        task: "Ask Blackbaud support to have loginTest's timestamp and signature filled into its redirects.",
      });
    }
    report.add(name, 'warn', detail, "Use identityProof: 'back-channel'.");
    report.options.identityProof = 'back-channel';
  }
  report.hasSeenIdentity = true;
}

async function checkServerApi(
  input: DoctorInput,
  client: LuminateClient,
  claim: Claim,
  report: Report,
): Promise<void> {
  const name = 'server api';
  const { serverApi } = input;
  if (!serverApi) {
    return report.add(
      name,
      'skip',
      'Set LUMINATE_SERVER_LOGIN_NAME and LUMINATE_SERVER_PASSWORD to check it.',
    );
  }
  const fix = (error: LuminateSsoError) => serverApiFix(input, error);
  const profile = await report.attempt(name, 'warn', fix, () =>
    client.fetchProfile(claim.consId, serverApi),
  );
  if (profile) {
    report.add(
      name,
      'pass',
      `Reads the test account, whose group ids are [${String(profile.groups)}].`,
    );
  } else {
    report.caveats.push('names, records and group guards will not until the server API answers');
  }
}

function serverApiFix(input: DoctorInput, error: LuminateSsoError): Fix {
  const screen = `${OPEN_API_SCREEN} > Edit server API configuration`;
  switch (error instanceof ErrorAnswer && error.luminateCode) {
    case '3':
      return fixFor(input, 'LUMINATE_SERVER_PASSWORD', {
        fix: 'Check LUMINATE_SERVER_LOGIN_NAME and LUMINATE_SERVER_PASSWORD. They must be those of an API administrator account.',
        task: `Under ${screen}, add an API administrator account or reset its password, and give it to your developer.`,
      });
    case '4':
      return {
        task: `Under ${screen}, add the public address of the partner site's server to the allow-list.`,
      };
    default:
      return 'Run the doctor again later.';
  }
}
