import { asSsoError, locateFailure, LuminateSsoError } from '../errors';
import { LIMITS } from '../limits';
import { toLoginHandle } from '../luminate/login-handle';
import type { Claim } from '../luminate/proof';
import { copyUser, type LuminateUser } from '../user';
import { NO_LOGIN_HANDLE, type LoginHandle, type Session } from './format';
import { proveIdentity } from './identity';
import type { SessionServices } from './services';

export interface SignInAttempt {
  readonly claim: Claim;
  /** When the claim was sent, in Unix seconds. */
  readonly sentAt: number;
  /** The session that this browser has now, which the new one replaces. */
  readonly current: Session | undefined;
  readonly logoutId: string;
  readonly onLogin: (user: LuminateUser) => unknown;
}

/** `onLogin` has refused, or has failed on, somebody whose identity was proved. */
export class LoginStopped extends LuminateSsoError {
  /** It is private, so that an app that logs the error does not log a name or an email address. */
  readonly #user: LuminateUser;

  constructor(user: LuminateUser, ...error: ConstructorParameters<typeof LuminateSsoError>) {
    super(...error);
    this.#user = user;
  }

  static userOf(error: LuminateSsoError): LuminateUser | undefined {
    return error instanceof LoginStopped ? error.#user : undefined;
  }
}

/** The only way to a new session. */
export async function signIn(services: SessionServices, attempt: SignInAttempt): Promise<Session> {
  const { sessions, revocations, profiles, reporter } = services;
  const { claim, current, logoutId } = attempt;
  const { consId } = claim;

  await proveIdentity(services, claim, attempt.sentAt);
  if (current) {
    await revocations.revokeSession(
      current,
      current.user.consId === consId ? 'replaced' : 'user_changed',
    );
  }

  // The person's generation is read before `onLogin` runs, so that a revocation during that hook
  // ends this session too.
  const createdAt = Date.now();
  const stamp = await revocations.stampFor(consId);
  const [profile, handle] = await Promise.all([
    profiles?.fetch(consId),
    tryLoginHandle(services, claim),
  ]);
  const user = await admit(profile ?? { consId }, attempt.onLogin);

  reporter.emit({ type: 'login', consId });
  return sessions.create({ user, createdAt, logoutId, ...stamp, ...handle });
}

async function tryLoginHandle(
  { settings, client, reporter }: Pick<SessionServices, 'settings' | 'client' | 'reporter'>,
  { consId, loginTestUrl }: Claim,
): Promise<LoginHandle> {
  if (!settings.revalidate) return NO_LOGIN_HANDLE;
  const loginHandle = toLoginHandle(loginTestUrl);
  if (loginHandle) {
    try {
      // The URL must work twice. With the back channel, it has already worked once to prove the
      // identity.
      const works =
        settings.identityProof === 'back-channel'
          ? await client.answersWith(loginHandle, consId)
          : await client.keepsAnsweringWith(loginHandle, consId);
      if (works) return { loginHandle, isHandleConfirmed: true };
    } catch (error) {
      reporter.error(asSsoError(error));
      return { loginHandle, isHandleConfirmed: false };
    }
  }
  reporter.warnOnce(
    'login_test_url_unusable',
    'login_test_url did not answer twice with the person signing in. Such sessions are re-checked ' +
      'by redirect instead, at most every five minutes.',
  );
  return NO_LOGIN_HANDLE;
}

async function admit(user: LuminateUser, onLogin: SignInAttempt['onLogin']): Promise<LuminateUser> {
  let decision;
  try {
    decision = await onLogin(copyUser(user));
  } catch (cause) {
    throw new LoginStopped(user, 'login_hook_failed', `onLogin threw ${locateFailure(cause)}.`, {
      cause,
    });
  }
  // Any falsy value but `undefined` refuses, because a lookup that has found nobody often gives
  // `null`.
  if (!decision && decision !== undefined) {
    throw new LoginStopped(user, 'login_refused', `onLogin refused cons_id ${user.consId}.`);
  }

  const { accountId } = Object(decision) as { accountId?: unknown };
  if (accountId === undefined) return user;
  if (typeof accountId === 'string' && accountId.length <= LIMITS.accountIdCharacters) {
    return { ...user, accountId };
  }
  throw new LoginStopped(
    user,
    'login_hook_failed',
    `onLogin must return accountId as a string of up to ${LIMITS.accountIdCharacters} characters.`,
  );
}
