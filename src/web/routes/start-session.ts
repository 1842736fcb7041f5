import type { Request, Response } from 'express';
import type { Session } from '../../session/format';
import { signIn, type SignInAttempt } from '../../session/sign-in';
import type { Services } from '../services';

/** Checks a claim and gives the browser a session. The callback and `/auth/verify` share it. */
export async function startSession(
  services: Services,
  req: Request,
  res: Response,
  attempt: Omit<SignInAttempt, 'onLogin'>,
): Promise<Session> {
  const { settings, sessionCookie } = services;
  const onLogin: SignInAttempt['onLogin'] = (user) => settings.onLogin?.(user, req);
  const session = await signIn(services, { ...attempt, onLogin });
  sessionCookie.write(res, session);
  return session;
}
