// Who may be signed in on this browser. The callback and /auth/verify both go by this one rule.
import { LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import { LIMITS } from '../../limits';
import type { Session } from '../../session/format';
import { formatMark, type Mark } from '../cookies/logout-mark';
import type { Services } from '../services';
import type { Moment, Trip } from './trip';

export type Admission =
  | 'admitted'
  /** Somebody was signed in after Luminate was asked, and an older answer must not undo that. */
  | 'outdated'
  /** The answer names nobody, or this browser has signed out and the person needs a password. */
  | 'barred';

/** An answer from Luminate, with what is known of the moment at which it was asked for. */
export interface Candidate {
  readonly consId: string | undefined;
  readonly hasTypedPassword?: boolean;
  /** With the bridge page: Luminate was asked straight after it took this trip's password. */
  readonly hasFreshPassword?: boolean;
  /** The `cons_id` of the browser's session at that moment: empty for none, absent if unknown. */
  readonly signedInBefore: string | undefined;
  /** In Unix seconds. Only an answer that no state has tied to the latest sign-out needs it. */
  readonly saidAt?: number | undefined;
}

export function admissionOf(
  { logoutMark }: Services,
  mark: Mark,
  session: Session | undefined,
  candidate: Candidate,
): Admission {
  const { consId, hasTypedPassword, saidAt = Infinity } = candidate;
  if (hasTypedPassword) return 'admitted';
  if (session && isNewer(session, candidate)) return 'outdated';
  if (consId === undefined) return 'barred';
  return candidate.hasFreshPassword || logoutMark.admits(mark, consId, saidAt)
    ? 'admitted'
    : 'barred';
}

/** What a trip notes when Luminate takes its password. */
export function momentOf(mark: Mark): Moment {
  return { at: Date.now(), mark: formatMark(mark) };
}

/**
 * Whether the trip's password still vouches for whoever Luminate names. A sign-out changes the
 * mark, and so does the first answer that is admitted, so an old address of the trip opens nothing.
 */
export function hasFreshPassword({ passwordTaken }: Trip, mark: Mark): boolean {
  return (
    passwordTaken?.mark === formatMark(mark) && isRecent(passwordTaken.at, LIMITS.passwordTakenMs)
  );
}

/** Comparing times is the fallback: it is exact only to the second, and needs two clocks to agree. */
function isNewer({ user, createdAt }: Session, candidate: Candidate): boolean {
  const { consId, signedInBefore, saidAt = Infinity } = candidate;
  if (signedInBefore !== undefined) return signedInBefore !== user.consId;
  return consId !== user.consId && saidAt < Math.floor(createdAt / 1000);
}

export function outdatedAnswer(): LuminateSsoError {
  return new LuminateSsoError(
    'browser_mismatch',
    "Another tab signed somebody in while Luminate's answer was on its way.",
  );
}
