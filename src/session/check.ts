import { asSsoError, type LuminateSsoError } from '../errors';
import type { Session } from './format';
import type { SessionServices } from './services';

type Checkers = Pick<SessionServices, 'revocations' | 'revalidation'>;

export type SessionCheck =
  | { readonly status: 'signed-in'; readonly session: Session }
  | { readonly status: 'anonymous' }
  /** The store or Luminate is down, so we cannot tell. */
  | { readonly status: 'unavailable'; readonly error: LuminateSsoError };

export const ANONYMOUS: SessionCheck = { status: 'anonymous' };

/**
 * Whether the session is known to be good without any wait. After `false`, only `checkSession` can
 * tell. The two must stay in step: a check that is added only there is skipped for nearly every request.
 */
export function isKnownGood(
  { revocations, revalidation }: Checkers,
  session: Session,
  now: number,
): boolean {
  return revocations.isKnownUnrevoked(session, now) && !revalidation?.isCallDue(session, now);
}

/** Asks the store, and Luminate if a re-check is due. Each check here needs its twin in `isKnownGood`. */
export async function checkSession(
  { revocations, revalidation }: Checkers,
  session: Session | undefined,
): Promise<SessionCheck> {
  try {
    if (!session || (await revocations.isRevoked(session))) return ANONYMOUS;
    if (revalidation && !(await revalidation.stillHolds(session))) return ANONYMOUS;
    return { status: 'signed-in', session };
  } catch (error) {
    return { status: 'unavailable', error: asSsoError(error) };
  }
}
