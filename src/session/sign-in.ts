import { asSsoError, locateFailure, LuminateSsoError } from '../errors';
import { LIMITS } from '../limits';
import { toLoginHandle } from '../luminate/login-handle';
import type { Claim } from '../luminate/proof';
import { copyUser, type LuminateUser } from '../user';
import type { Session } from './format';
import { proveIdentity } from './identity';
import type { SessionServices } from './services';

export interface SignInAttempt {
  readonly claim: Claim;
  /** Unix seconds. */
  readonly sentAt: number;
  /** The session that this browser has now, which the new one replaces. */
  readonly current: Session | undefined;
  readonly onLogin: (user: LuminateUser) => unknown;
}

/** The only way to a new session. */
export async function signIn(services: SessionServices, attempt: SignInAttempt): Promise<Session> {
  const { sessions, revocations, profiles, reporter } = services;
  const { claim, current } = attempt;
  const { consId } = claim;

  await proveIdentity(services, claim, attempt.sentAt);
  if (current) {
    await revocations.revokeSession(
      current,
      current.user.consId === consId ? 'replaced' : 'user_changed',
    );
  }

  // Read before onLogin runs, so that a revocation during it ends this session too.
  const createdAt = Date.now();
  const generation = await revocations.generationOf(consId);
  const [profile, loginHandle] = await Promise.all([
    profiles?.fetch(consId),
    workingLoginHandle(services, claim),
  ]);
  const user = await admit(profile ?? { consId }, attempt.onLogin);

  reporter.emit({ type: 'login', consId });
  return sessions.create({ user, createdAt, generation, loginHandle });
}

async function workingLoginHandle(
  { settings, client, reporter }: Pick<SessionServices, 'settings' | 'client' | 'reporter'>,
  claim: Claim,
): Promise<string> {
  if (!settings.revalidate) return '';
  const handle = toLoginHandle(claim.loginTestUrl);
  try {
    const isConfirmed = settings.identityProof === 'back-channel';
    if (handle && (isConfirmed || (await client.answersWith(handle, claim.consId)))) {
      return handle;
    }
    reporter.warnOnce(
      'login_test_url_unusable',
      'login_test_url did not answer with the person signing in. Such sessions are re-checked by ' +
        'redirect instead, at most every five minutes.',
    );
  } catch (error) {
    reporter.error(asSsoError(error));
  }
  return '';
}

async function admit(user: LuminateUser, onLogin: SignInAttempt['onLogin']): Promise<LuminateUser> {
  let decision;
  try {
    decision = await onLogin(copyUser(user));
  } catch (cause) {
    throw new LuminateSsoError('login_hook_failed', `onLogin threw ${locateFailure(cause)}.`, {
      cause,
    });
  }
  // A lookup that found nobody often gives null, which must not admit.
  if (!decision && decision !== undefined) {
    throw new LuminateSsoError('login_refused', `onLogin refused cons_id ${user.consId}.`);
  }

  const { accountId } = Object(decision) as { accountId?: unknown };
  if (accountId === undefined) return user;
  if (typeof accountId === 'string' && accountId.length <= LIMITS.accountIdCharacters) {
    return { ...user, accountId };
  }
  throw new LuminateSsoError(
    'login_hook_failed',
    `onLogin must return accountId as a string of up to ${LIMITS.accountIdCharacters} characters.`,
  );
}
