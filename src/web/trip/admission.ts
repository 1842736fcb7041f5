// Who may be signed in on this browser. The callback and /auth/verify both go by this one rule.
import { LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import { LIMITS } from '../../limits';
import type { Session } from '../../session/format';
import type { Mark } from '../cookies/logout-mark';
import type { Services } from '../services';
import type { Trip } from './trip';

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

/**
 * With the bridge page, a right password does not say whose it was, so the trip asks `loginTest` next.
 * This says whether that answer still counts as the typist's. It does for a minute, and only while the
 * logout mark is unchanged. A sign-out changes the mark, and so does the first answer that is admitted,
 * so an address of the trip that is left in the browser's history opens nothing.
 */
export function hasFreshPassword({ passwordTaken }: Trip, mark: Mark, now: number): boolean {
  return (
    passwordTaken?.mark === mark.text && isRecent(passwordTaken.at, LIMITS.passwordTakenMs, now)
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
