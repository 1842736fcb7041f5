import { LuminateSsoError } from '../../errors';
import { readErrorCode } from '../../luminate/answers';
import { readClaim } from '../../luminate/outcome';
import type { DoctorInput } from './input';
import type { Probe } from './probe';
import { askSupport, type Report } from './report';

/**
 * Logs the test account out by the verb that the middleware will use, and asks whether that worked.
 * The probe always sends its cookies, so `isCookieWithheld` says if a browser would not.
 */
export async function checkLogout(
  input: DoctorInput,
  probe: Probe,
  report: Report,
  isCookieWithheld: boolean,
): Promise<void> {
  const { verb } = report;
  const failure = (what: string) => new LuminateSsoError('luminate_error', what);
  const fix = {
    fix: 'Ask Blackbaud support. Visitors who sign out will need their password on your site, but stay logged in at Luminate.',
    task: askSupport(
      input,
      `a supporter is still logged in after a ${verb} to the CRConsAPI method logout. Please have it end both the login and "remember me".`,
    ),
  };

  const works = await report.attempt('logout', 'warn', fix, async () => {
    const { reply } = await probe.logOut(verb);
    if (reply.status >= 400 || readErrorCode(reply) !== undefined) {
      throw failure(`Luminate refused a logout by ${verb}.`);
    }
    const { callbackQuery } = await probe.withRedirects(verb, 'loginTest');
    // The `loginTest` call may have logged the account in again by its "remember me" cookie.
    await probe.logOut(verb);
    if (!readClaim(new URLSearchParams(callbackQuery))) return true;
    throw failure(
      'After a logout, loginTest still names the test account. "Remember me" may outlive it.',
    );
  });

  if (!works || isCookieWithheld) {
    report.caveats.push('a sign-out leaves the visitor logged in at Luminate');
  }
  if (!works) return;
  if (!isCookieWithheld) {
    return report.add('logout', 'pass', 'After a logout, loginTest says that nobody is logged in.');
  }
  report.add(
    'logout',
    'warn',
    "It works with Luminate's cookie, but a browser leaves that off a call from another site.",
    'See the check of the cookies.',
  );
}
