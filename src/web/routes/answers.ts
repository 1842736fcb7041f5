// What the callback does with an answer whose redirect it has checked.
import type { Request, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import type { Session } from '../../session/format';
import { proveIdentity } from '../../session/identity';
import type { SignInAttempt } from '../../session/sign-in';
import { cameByNavigation } from '../http/request-kind';
import type { Services } from '../services';
import { afterNobody, afterStillLoggedIn, ended, type Trip } from '../trip/trip';
import { startSession } from './start-session';

type Attempt = Omit<SignInAttempt, 'onLogin'>;

export async function actOnNobody(
  {
    settings,
    revocations,
    askedCookie,
  }: Pick<Services, 'settings' | 'revocations' | 'askedCookie'>,
  req: Request,
  res: Response,
  { trip, current }: { trip: Trip; current: Session | undefined },
): Promise<Trip> {
  // A fetch or a frame may have been denied Luminate's cookies, so its "nobody" confirms nothing.
  if (cameByNavigation(req)) askedCookie.noteNobody(req, res);
  if (!current) return afterNobody(trip, settings.loginPage === 'hosted');
  if (trip.purpose === 'recheck') await revocations.revokeSession(current, 'luminate_logout');
  return ended(trip);
}

export async function actOnClaim(
  services: Services,
  req: Request,
  res: Response,
  { trip, ...attempt }: Attempt & { trip: Trip },
): Promise<Trip> {
  const { askedCookie, revocations, reporter } = services;
  const { claim, sentAt, current } = attempt;

  if (current?.user.consId === claim.consId) {
    // This is a re-check, or another tab was quicker. The session stands, and the proof is used up.
    await proveIdentity(services, claim, sentAt);
    return ended(trip);
  }

  const isAfterLogout = trip.purpose === 'logout' || askedCookie.needsPassword(req, claim.consId);
  if (trip.step === 'password-sent' || !isAfterLogout) {
    await signInBrowser(services, req, res, attempt);
    return ended(trip);
  }

  if (current) await revocations.revokeSession(current, 'user_changed');
  if (trip.step === 'confirming-logout') {
    reporter.warnOnce(
      'luminate_logout_failed',
      "A visitor was still logged in at Luminate after its logout. They need their password here, but not on Luminate's pages.",
    );
  }
  const onward = afterStillLoggedIn(trip, askedCookie.mayRetryLogout(req));
  if (onward.step === 'logging-out') askedCookie.noteLogoutRetry(res);
  return onward;
}

async function signInBrowser(
  services: Services,
  req: Request,
  res: Response,
  attempt: Attempt,
): Promise<void> {
  const { sessionCookie, browserCookie, askedCookie } = services;
  const recentSignIns = browserCookie.recentSignIns(req);
  const lostSessions = sessionCookie.isPresent(req) ? 0 : recentSignIns;
  if (lostSessions > LIMITS.restarts) {
    throw new LuminateSsoError(
      'cookies_required',
      'The session cookie keeps being set and never comes back. A proxy or CDN probably drops it.',
    );
  }
  await startSession(services, req, res, attempt);
  browserCookie.noteSignIn(req, res, lostSessions + 1);
  // If sessions keep ending at once, this cookie is what keeps `detectLogin` out of a loop.
  if (recentSignIns === 0) askedCookie.forgetAsked(req, res);
}
