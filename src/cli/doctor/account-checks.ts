import { asSsoError, LuminateSsoError } from '../../errors';
import { LuminateClient } from '../../luminate/client';
import { toLoginHandle } from '../../luminate/login-handle';
import { readBareLogin, readClaim, readRefusal } from '../../luminate/outcome';
import { verifyProof, type Claim } from '../../luminate/proof';
import { verifyRedirect } from '../../luminate/redirect';
import { USUAL_CAUSES } from '../../options/env-file';
import { bridgeGetsProof } from './bridge-checks';
import type { Account, DoctorInput } from './input';
import { PATIENTLY, type Landing, type Probe, type Verb } from './probe';
import { askSupport, type Report } from './report';

/** Logs a test account in as the middleware's pages would, and gives its `cons_id` if that works. */
export async function checkAccount(
  input: DoctorInput & { account: Account },
  probe: Probe,
  verb: Verb,
  report: Report,
): Promise<string | undefined> {
  const { account } = input;
  const fix =
    "Check the user name and password on the site's UserLogin page. Use a supporter's account.";
  const claim = await report.attempt('test account', 'fail', `${fix} ${USUAL_CAUSES}`, async () => {
    // The login asks to be remembered, so that the logout's check shows whether "remember me" is
    // ended too.
    const login = signedParameters(
      await probe.logIn(account, { remember_me: 'true' }),
      input,
      'login',
    );
    const code = input.bridgePage ? readBareLogin(login).refusal : readRefusal(login);
    const shown = login.get('code') === code ? ` (code ${code})` : '';
    if (code) throw refusal(`login refused the user name or password${shown}`);
    // This throws if the answer is an error that is about the site.
    if (!input.bridgePage) readClaim(login);

    const landing = await probe.withRedirects(verb, 'loginTest');
    const named = readClaim(signedParameters(landing, input, 'loginTest'));
    if (!named) throw refusal('loginTest says that nobody is logged in');
    return named;
  });
  if (!claim) return undefined;
  report.add('test account', 'pass', 'Logs in, and loginTest then recognises it.');

  const client = new LuminateClient(input, PATIENTLY);
  await checkProof(input, probe, claim, await checkLoginTestUrl(client, claim, report), report);
  return claim.consId;
}

function refusal(what: string): LuminateSsoError {
  return new LuminateSsoError('luminate_error', `${what}.`);
}

function signedParameters(
  { reply, callbackQuery }: Landing,
  input: DoctorInput,
  method: string,
): URLSearchParams {
  if (callbackQuery === undefined) {
    throw refusal(`${method} answered HTTP ${reply.status} instead of redirecting`);
  }
  return verifyRedirect(callbackQuery, input).parameters;
}

/**
 * Checks `login_test_url`, and says whether it worked at least once, which is all that the back
 * channel needs.
 */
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

async function checkProof(
  input: DoctorInput,
  probe: Probe,
  claim: Claim,
  hasBackChannel: boolean,
  report: Report,
): Promise<void> {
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
      if (!input.bridgePage && (await bridgeGetsProof(input, probe))) {
        report.bridgeNeed = { check: name, status: 'fail', detail };
        return;
      }
      return report.add(name, 'fail', detail, {
        fix: 'No option mends this: neither the redirect, login_test_url nor the bridge page shows who a visitor is. Ask Blackbaud support.',
        task: askSupport(
          input,
          'please have loginTest fill ${loginResponse/timestamp} and ${loginResponse/signature} into its redirects.',
        ),
      });
    }
    report.add(name, 'warn', detail, "Use identityProof: 'back-channel', or else the bridge page.");
    report.options.identityProof = 'back-channel';
  }
  report.hasSeenIdentity = true;
}
