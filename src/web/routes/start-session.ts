import type { Request, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import type { Session } from '../../session/format';
import { signIn, type SignInAttempt } from '../../session/sign-in';
import { storeNotShared } from '../../session/store-id';
import type { Services } from '../services';
import type { Trip } from '../trip/trip';

type Attempt = Omit<SignInAttempt, 'onLogin' | 'logoutId'>;

/** Checks a claim and gives the browser a session. The callback and `/auth/verify` share it. */
export async function startSession(
  services: Services,
  req: Request,
  res: Response,
  attempt: Attempt,
): Promise<Session> {
  const { settings, sessionCookie, logoutMark } = services;
  const { logoutId } = logoutMark.read(req);
  const onLogin: SignInAttempt['onLogin'] = (user) => settings.onLogin?.(user, req);
  const session = await signIn(services, { ...attempt, logoutId, onLogin });
  const renewedAt = Date.now();
  sessionCookie.write(res, session, renewedAt);
  services.signInLog?.signedIn(req, res, session.user.consId);
  return { ...session, renewedAt };
}

/**
 * Starts a session at the end of a trip, unless the browser would go round in a loop, because it
 * keeps losing its session cookie or each session turns out to belong to another store.
 */
export async function startSessionByTrip(
  services: Services,
  req: Request,
  res: Response,
  trip: Trip,
  attempt: Attempt,
): Promise<void> {
  const { sessionCookie, browserCookie, askedCookie, logoutMark } = services;
  const recentSignIns = browserCookie.recentSignIns(req);
  // A cookie from before the latest sign-in does not show that a new one comes back.
  const lastChange = browserCookie.lastChange(req);
  const hasComeBack = sessionCookie.unsealAll(req).some((sent) => sent.renewedAt >= lastChange);
  const lostSessions = hasComeBack && !trip.ending ? 0 : recentSignIns;
  if (trip.ending && lostSessions >= LIMITS.lostSessions) throw storeNotShared();
  if (lostSessions > LIMITS.lostSessions) {
    throw new LuminateSsoError(
      'cookies_required',
      'The session cookie keeps being set and never comes back. A proxy or CDN probably drops it.',
    );
  }
  const { renewedAt } = await startSession(services, req, res, attempt);
  browserCookie.noteSignIns(req, res, lostSessions + 1, renewedAt);
  // `detectLogin` does not ask Luminate again for a while after a trip. That pause is cancelled
  // after a sign-in, so that the visitor is greeted again when this session ends. It stays if
  // sign-ins follow each other closely, since `detectLogin` would then loop.
  const isLifted = logoutMark.read(req).state === 'lifted';
  if (recentSignIns === 0 && isLifted && askedCookie.isPresent(req)) askedCookie.note(req, res, 0);
}
