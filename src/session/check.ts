import { asSsoError, type LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import type { Session } from './format';
import { Revocations, type Standing } from './revocations';
import type { SessionServices } from './services';
import type { OpenedCookie } from './session-cache';

/** How long a check's result is reused, and so how late another process's sign-out is seen. */
const RESULT_LIFETIME_MS = 1000;

type Uses = Pick<SessionServices, 'revocations' | 'revalidation'>;

export type SessionCheck =
  | { readonly status: 'signed-in'; readonly session: Session }
  /** `foreign` is the browser's session, if that began in another store than ours. */
  | { readonly status: 'anonymous'; readonly foreign?: Session }
  /** The store or Luminate is down, so we cannot tell. */
  | { readonly status: 'unavailable'; readonly error: LuminateSsoError };

export const ANONYMOUS = { status: 'anonymous' } as const;

/** The one check of whether the session in a genuine, unexpired cookie still counts. */
export class SessionChecks {
  readonly #services: Uses;

  constructor(services: Uses) {
    this.#services = services;
  }

  /** Whether `check` has passed so lately that there is no need to wait for it. */
  hasJustPassed(cookie: OpenedCookie, now: number): boolean {
    return reusableCheck(cookie, now)?.standing === 'holds';
  }

  async check(cookie: OpenedCookie | undefined): Promise<SessionCheck> {
    if (!cookie) return ANONYMOUS;
    const { session } = cookie;
    const now = Date.now();
    const latest = (cookie.latestCheck = reusableCheck(cookie, now) ?? {
      beganAt: now,
      revocationsMade: Revocations.made,
      standing: this.#askAll(session),
    });
    try {
      const standing = (latest.standing = await latest.standing);
      if (standing === 'holds') return { status: 'signed-in', session };
      return standing === 'foreign' ? { status: 'anonymous', foreign: session } : ANONYMOUS;
    } catch (error) {
      cookie.latestCheck = undefined;
      return { status: 'unavailable', error: asSsoError(error) };
    }
  }

  /** Asks the store, and Luminate if a re-check is due. */
  async #askAll(session: Session): Promise<Standing> {
    const { revocations, revalidation } = this.#services;
    const standing = await revocations.standingOf(session);
    if (standing !== 'holds' || !revalidation) return standing;
    return (await revalidation.stillHolds(session)) ? 'holds' : 'ended';
  }
}

function reusableCheck({ latestCheck }: OpenedCookie, now: number): OpenedCookie['latestCheck'] {
  const isCurrent = latestCheck?.revocationsMade === Revocations.made;
  return isCurrent && isRecent(latestCheck.beganAt, RESULT_LIFETIME_MS, now)
    ? latestCheck
    : undefined;
}
