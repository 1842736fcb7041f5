// A trip is one visit to Luminate and back. docs/architecture.md draws its steps. decide.ts says
// where Luminate's answer leads, and travel.ts sends the browser to where each step takes place.
import { LuminateSsoError } from '../../errors';
import type { LuminateLocale } from '../../languages';
import { spentProof } from '../../session/identity';
import type { Ending } from '../../session/revocations';

export type Step =
  /** On the way to `/auth/start`, our last stop before Luminate. */
  | 'starting'
  /** We have just set a cookie, and `/auth/start` is to see whether the browser returns it. */
  | 'testing-cookies'
  /**
   * The proof was spent and the trip may not start over again. Before the visitor gets an error,
   * `/auth/start` checks whether another tab has signed them in meanwhile.
   */
  | 'last-look'
  /** At Luminate's `loginTest`. */
  | 'asking'
  /** On the built-in login page, or the app's own. */
  | 'login-page'
  /** The login form is being posted to Luminate. */
  | 'password-sent'
  /** On Luminate's own login page, which leads back to `/auth/start`. */
  | 'hosted-login'
  /** At Luminate's `logout`, which leads back to `/auth/start`. */
  | 'logging-out'
  /** At `loginTest`, to see whether that logout worked. */
  | 'confirming-logout'
  /** On the way to `/auth/logged-out`, since that `loginTest` has failed or has named somebody. */
  | 'logout-unconfirmed'
  /** On the way to `returnTo`. */
  | 'ended';

export interface Destination {
  readonly returnTo: string;
  /** `returnTo` is the path as Express saw it, which a proxy may have changed on its way in. */
  readonly isSeenPath?: boolean | undefined;
}

/** What a trip through the bridge page notes when Luminate takes its password. The names are stored. */
interface PasswordTaken {
  /** In milliseconds since 1970. */
  readonly at: number;
  /** The text of the logout mark at that time. */
  readonly mark: string;
  /** Whose password it was, if Luminate said. */
  readonly consId?: string | undefined;
}

export interface Trip extends Destination {
  /** `detect` and `recheck` are trips that the visitor did not ask for, so they show no errors. */
  readonly purpose: 'login' | 'detect' | 'recheck' | 'logout';
  readonly step: Step;
  /** Chosen where the trip begins, so that every page of it has the same language. */
  readonly locale?: LuminateLocale | undefined;
  /** The trip has been to a page that takes a password, so somebody new may be at the browser. */
  readonly followsPassword?: boolean | undefined;
  readonly passwordTaken?: PasswordTaken | undefined;
  /** At `login-page`: Luminate's code for the password that it has just refused. */
  readonly refusal?: string | undefined;
  /** The time of the browser's latest sign-in or sign-out before that refusal. A later one outdates it. */
  readonly refusedAfter?: number | undefined;
  /** The refusal's reference in the sign-in log, which a browser with no cookies cannot give again. */
  readonly reference?: string | undefined;
  /** The logout id that this sign-out gave the browser. */
  readonly signOutId?: string | undefined;
  /** A page of ours has taken the place of the app's, during this sign-out. */
  readonly hasLeftApp?: boolean | undefined;
  /** How often the visitor has pressed Try again, after a sign-out that Luminate did not confirm. */
  readonly retries?: number | undefined;
  /**
   * A session that every instance which meets this trip must end. The one that began the trip may not
   * share the store in which that session counts.
   */
  readonly ending?: Ending | undefined;
  /** Names the page of ours that the trip last left from, which a download would leave showing. */
  readonly pageId?: string | undefined;
  /**
   * How often the trip has started over, and has been to the hosted login page. Both only serve to
   * end loops.
   */
  readonly restarts: number;
  readonly hostedLogins: number;
}

export function newTrip(
  purpose: Trip['purpose'],
  { returnTo, isSeenPath }: Destination,
  locale: LuminateLocale | undefined,
): Trip {
  return { purpose, step: 'starting', locale, returnTo, isSeenPath, restarts: 0, hostedLogins: 0 };
}

/**
 * Whether any session will do to end the trip. After a password it must be that person's, and a
 * re-check must ask Luminate.
 */
export function endsOnAnySession({ purpose, followsPassword }: Trip): boolean {
  return purpose !== 'recheck' && !followsPassword;
}

export function atStep(step: Step, trip: Trip): Trip {
  return { ...trip, step };
}

/**
 * The next step for a browser that has reached `/auth/start` with no session that would end its
 * trip.
 */
export function afterStart(trip: Trip, hasOurCookie: boolean): Trip {
  if (trip.step === 'last-look') throw spentProof();
  if (trip.step === 'logging-out') return atStep('confirming-logout', trip);
  if (trip.purpose === 'logout') return atStep('logging-out', trip);
  if (hasOurCookie) return atStep('asking', trip);
  if (trip.step !== 'testing-cookies') return atStep('testing-cookies', trip);
  throw new LuminateSsoError(
    'cookies_required',
    'The browser did not return a cookie. It blocks them, or a proxy or CDN drops them.',
  );
}

/**
 * The trip as it goes on after a password. A person types each one, so this is no loop, and the
 * counts begin again.
 */
export function forPassword(step: 'password-sent' | 'starting', trip: Trip): Trip {
  return { ...newTrip('login', trip, trip.locale), step, followsPassword: true };
}
