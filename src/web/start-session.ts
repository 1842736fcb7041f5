import type { Session } from '../session/format';
import { signIn, type SignInAttempt } from '../session/sign-in';
import type { Exchange } from './exchange';
import { writeSessionCookie } from './session-cookie';

/** Checks a claim and gives the browser a session. The callback and `/auth/verify` share it. */
export async function startSession(
  { site, req, res }: Exchange,
  attempt: Omit<SignInAttempt, 'onLogin'>,
): Promise<Session> {
  const session = await signIn(site, {
    ...attempt,
    onLogin: (user) => site.settings.onLogin?.(user, req),
  });
  writeSessionCookie(site, res, session);
  if (site.asked.isLoggingOut(req)) site.asked.markAsked(res);
  return session;
}
