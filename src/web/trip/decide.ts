// What Luminate's answer means for this browser. Nothing here reads a request or changes anything.
import { LuminateSsoError, type LuminateSsoErrorCode } from '../../errors';
import { LIMITS } from '../../limits';
import type { Claim } from '../../luminate/proof';
import type { MarkState } from '../cookies/logout-mark';
import { overtaken, type Admission } from './admission';
import type { State } from './state';
import { at, endsOnAnySession, type Trip } from './trip';

export type Answer =
  | { readonly kind: 'somebody'; readonly claim: Claim; readonly sentAt: number }
  | { readonly kind: 'nobody'; readonly claim?: undefined; readonly sentAt: number }
  | { readonly kind: 'refusal'; readonly claim?: undefined; readonly code: string }
  /** It has a claim if it was meant for this browser, but came late or could not be acted on. */
  | {
      readonly kind: 'failure';
      readonly claim?: Claim | undefined;
      readonly error: LuminateSsoError;
    };

export interface Facts {
  readonly trip: State;
  readonly answer: Answer;
  /** The `cons_id` of the present session. */
  readonly signedIn: string | undefined;
  readonly mark: MarkState;
  readonly admission: Admission;
  /** A fetch or a frame may have been denied Luminate's cookies, so its "nobody" confirms nothing. */
  readonly isNavigation: boolean;
  readonly usesHostedPage: boolean;
}

/** Without `next`, the trip has failed. */
export type Verdict = {
  readonly action?: 'sign-in' | 'spend-proof' | 'end-session';
  readonly mark?: MarkState | undefined;
} & (
  | { readonly next: Trip; readonly error?: LuminateSsoError }
  | { readonly next?: undefined; readonly error: LuminateSsoError }
);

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

export function decide(facts: Facts): Verdict {
  return { mark: markAfter(facts), ...firstRowThatFits(facts) };
}

function firstRowThatFits(facts: Facts): Verdict {
  const { trip, answer, signedIn, admission } = facts;
  // As after Back to a used callback, a re-check that holds, or another tab's quicker sign-in.
  const sessionStands = signedIn && (endsOnAnySession(trip) || answer.claim?.consId === signedIn);
  const maySignIn = admission === 'admitted' && trip.purpose !== 'logout';
  const end = at('ended', trip);

  if (answer.kind === 'refusal') {
    return { next: { ...trip, step: 'login-page', refusal: answer.code } };
  }
  if (answer.kind === 'failure' && sessionStands) return { next: end, error: answer.error };
  if (answer.kind === 'failure') return startOver(trip, answer.error);
  if (sessionStands) return { next: end, action: 'spend-proof' };
  if (admission === 'overtaken') return startOver(trip, overtaken());
  if (answer.kind === 'somebody' && maySignIn) return { next: end, action: 'sign-in' };
  if (trip.purpose !== 'login') return { next: end, action: 'end-session' };
  if (answer.kind === 'somebody') return { ...pastTheLastPerson(facts), action: 'end-session' };
  return toLoginPage(facts);
}

function markAfter({ trip, answer, mark, isNavigation }: Facts): MarkState | undefined {
  if (mark === 'lifted') return undefined;
  if (answer.kind === 'nobody' && isNavigation) return 'lifted';
  // Even after a failure, so that the password still counts when the trip starts over.
  return trip.step === 'password-sent' && answer.claim ? 'password' : undefined;
}

function startOver(trip: Trip, error: LuminateSsoError): Verdict {
  if (isMishap(error) && trip.restarts < LIMITS.restarts) {
    return { next: { ...trip, step: 'starting', restarts: trip.restarts + 1 }, error };
  }
  return error.code === 'proof_spent' ? { next: at('last-look', trip), error } : { error };
}

/** Luminate still has somebody logged in, though this browser has signed out. */
function pastTheLastPerson({ trip, mark }: Facts): Verdict {
  // Only one retry: if Luminate's logout is broken, it must not stand in the way of a password.
  if (mark !== 'retried' && trip.step === 'asking') {
    return { next: at('logging-out', trip), mark: 'retried' };
  }
  // Never the hosted page, which would pass that person straight through.
  return { next: at('login-page', trip) };
}

function toLoginPage({ trip, usesHostedPage }: Facts): Verdict {
  if (!usesHostedPage) return { next: at('login-page', trip) };
  const hostedLogins = trip.hostedLogins + 1;
  if (hostedLogins > LIMITS.restarts) return { error: notRecognised() };
  return {
    next: { ...trip, step: 'hosted-login', followsPassword: true, hostedLogins, restarts: 0 },
  };
}

function notRecognised(): LuminateSsoError {
  return new LuminateSsoError(
    'login_not_recognised',
    "loginTest says 'not logged in' straight after Luminate's own login page. Its cookies may " +
      "not travel with a cross-site POST: try loginTestMethod: 'GET'.",
  );
}
