import type { Request, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import type { Session } from '../../session/format';
import { signIn, type SignInAttempt } from '../../session/sign-in';
import type { Services } from '../services';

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
  sessionCookie.write(res, session);
  return session;
}

/** The same, with the brakes that keep a browser from going round and round. */
export async function startSessionByTrip(
  services: Services,
  req: Request,
  res: Response,
  attempt: Attempt,
): Promise<void> {
  const { sessionCookie, browserCookie, askedCookie, logoutMark } = services;
  const recentSignIns = browserCookie.recentSignIns(req);
  const lostSessions = sessionCookie.isPresent(req) ? 0 : recentSignIns;
  if (lostSessions > LIMITS.restarts) {
    throw new LuminateSsoError(
      'cookies_required',
      'The session cookie keeps being set and never comes back. A proxy or CDN probably drops it.',
    );
  }
  await startSession(services, req, res, attempt);
  browserCookie.noteSignIns(req, res, lostSessions + 1);
  // Only a "no" is worth remembering, unless sessions keep ending at once and `detectLogin` would loop.
  const isLifted = logoutMark.read(req).state === 'lifted';
  if (recentSignIns === 0 && isLifted && askedCookie.isPresent(req)) askedCookie.note(req, res, 0);
}
