// A trip is one visit to Luminate and back. This file has all of its steps and transitions, which
// docs/architecture.md draws. travel.ts sends the browser to where each step takes place.
import { LuminateSsoError, type LuminateSsoErrorCode } from '../../errors';
import type { LuminateLocale } from '../../languages';
import { LIMITS } from '../../limits';
import { spentProof } from '../../session/identity';

export type Step =
  /** On the way to `/auth/start`, our last stop before Luminate. */
  | 'starting'
  /** We have just set a cookie, and `/auth/start` is to see whether the browser returns it. */
  | 'testing-cookies'
  /** No restart is left, but `/auth/start` may find that another tab has signed in meanwhile. */
  | 'last-look'
  /** At Luminate's `loginTest`. */
  | 'asking'
  /** On the built-in login page, or the app's own. */
  | 'login-page'
  /** On that page again, with a message. */
  | 'password-refused'
  /** The login form is being posted to Luminate. */
  | 'password-sent'
  /** On Luminate's own login page, which leads back to `/auth/start`. */
  | 'hosted-login'
  /** At Luminate's `logout`, which leads back to `/auth/start`. */
  | 'logging-out'
  /** At `loginTest`, to see whether that logout worked. */
  | 'confirming-logout'
  /** On the way to `returnTo`. */
  | 'ended';

export interface Destination {
  readonly returnTo: string;
  /** `returnTo` is the path as Express saw it, which a proxy may have changed on its way in. */
  readonly isSeenPath?: boolean | undefined;
}

export interface Trip extends Destination {
  /** `detect` and `recheck` are trips that the visitor did not ask for, so they show no errors. */
  readonly purpose: 'login' | 'detect' | 'recheck' | 'logout';
  readonly step: Step;
  /** Chosen where the trip begins, so that every page of it has the same language. */
  readonly locale?: LuminateLocale | undefined;
  /** At `password-refused`: Luminate's error code. */
  readonly refusal?: string | undefined;
  /** The two counts only put an end to loops. */
  readonly restarts: number;
  readonly hostedLogins: number;
}

/** Failures that an honest visitor can meet, and that a second try mends. */
const MISHAPS: readonly LuminateSsoErrorCode[] = [
  'outside_replay_window',
  'state_expired',
  'browser_mismatch',
  'proof_spent',
];

export function isMishap({ code }: LuminateSsoError): boolean {
  return MISHAPS.includes(code);
}

export function newTrip(
  purpose: Trip['purpose'],
  { returnTo, isSeenPath }: Destination,
  locale: LuminateLocale | undefined,
): Trip {
  return { purpose, step: 'starting', locale, returnTo, isSeenPath, restarts: 0, hostedLogins: 0 };
}

/** The browser has reached `/auth/start`, and is not signed in. */
export function afterStart(trip: Trip, hasOurCookie: boolean): Trip {
  if (trip.step === 'last-look') throw spentProof();
  if (trip.step === 'logging-out') return { ...trip, step: 'confirming-logout' };
  if (trip.purpose === 'logout') return loggingOut(trip);
  if (hasOurCookie) return asking(trip);
  if (trip.step !== 'testing-cookies') return { ...trip, step: 'testing-cookies' };
  throw new LuminateSsoError(
    'cookies_required',
    'The browser did not return a cookie. It blocks them, or a proxy or CDN drops them.',
  );
}

export function asking(trip: Trip): Trip {
  return { ...trip, step: 'asking' };
}

export function loggingOut(trip: Trip): Trip {
  return { ...trip, step: 'logging-out' };
}

/** `loginTest` names somebody, but this browser has logged out, so they may not be signed in. */
export function afterStillLoggedIn(trip: Trip, mayRetryLogout: boolean): Trip {
  if (trip.purpose !== 'login') return ended(trip);
  if (mayRetryLogout && trip.step === 'asking') return loggingOut(trip);
  // Never the hosted page, which would pass that person straight through.
  return { ...trip, step: 'login-page' };
}

/** `loginTest` says that nobody is logged in. */
export function afterNobody(trip: Trip, usesHostedPage: boolean): Trip {
  if (trip.purpose !== 'login') return ended(trip);
  if (!usesHostedPage) return { ...trip, step: 'login-page' };
  if (trip.hostedLogins < LIMITS.restarts) {
    return { ...trip, step: 'hosted-login', hostedLogins: trip.hostedLogins + 1, restarts: 0 };
  }
  throw new LuminateSsoError(
    'login_not_recognised',
    "loginTest says 'not logged in' straight after Luminate's own login page. Its cookies may " +
      "not travel with a cross-site POST: try loginTestMethod: 'GET'.",
  );
}

/** A person types each password, so this is no loop, and the counts begin again. */
export function sendingPassword(trip: Trip): Trip {
  return { ...trip, step: 'password-sent', refusal: undefined, restarts: 0, hostedLogins: 0 };
}

export function afterRefusedPassword(trip: Trip, refusal: string): Trip {
  return { ...trip, step: 'password-refused', refusal };
}

/** The callback has refused Luminate's answer. `undefined` means that the trip has failed. */
export function afterFailure(trip: Trip, error: LuminateSsoError): Trip | undefined {
  if (!isMishap(error)) return undefined;
  if (trip.restarts < LIMITS.restarts) {
    return { ...trip, step: 'starting', restarts: trip.restarts + 1 };
  }
  return error.code === 'proof_spent' ? { ...trip, step: 'last-look' } : undefined;
}

export function ended(trip: Trip): Trip {
  return { ...trip, step: 'ended' };
}
