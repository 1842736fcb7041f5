// What Luminate's answer means for this browser. Nothing here reads a request or changes anything.
import { LuminateSsoError, type LuminateSsoErrorCode } from '../../errors';
import { LIMITS } from '../../limits';
import type { Claim } from '../../luminate/proof';
import type { Mark } from '../cookies/logout-mark';
import type { MarkState } from '../cookies/mark-format';
import { hasFreshPassword, outdatedAnswer, type Admission } from './admission';
import type { State } from './state';
import { atStep, endsOnAnySession, type Trip } from './trip';

export type CallbackAnswer =
  | { readonly kind: 'somebody'; readonly claim: Claim; readonly sentAt: number }
  | { readonly kind: 'nobody'; readonly claim?: undefined; readonly sentAt: number }
  | { readonly kind: 'refusal'; readonly claim?: undefined; readonly code: string }
  /** With the bridge page, a right password proves no identity, and may not even name anybody. */
  | { readonly kind: 'password-taken'; readonly claim: Claim | undefined }
  /**
   * A failure keeps the claim if the answer was meant for this browser, but came too late or could
   * not be acted on.
   */
  | {
      readonly kind: 'failure';
      readonly claim?: Claim | undefined;
      readonly error: LuminateSsoError;
    };

export interface Facts {
  readonly trip: State;
  readonly answer: CallbackAnswer;
  /** The `cons_id` of the present session. */
  readonly signedIn: string | undefined;
  readonly mark: Mark;
  readonly admission: Admission;
  /** When the answer arrived, in milliseconds. */
  readonly now: number;
  /**
   * Whether the tab itself made the trip. A fetch or a frame may have been denied Luminate's
   * cookies, so there "nobody is logged in" does not confirm a sign-out.
   */
  readonly isNavigation: boolean;
  readonly usesHostedPage: boolean;
}

/** What the callback is to do. A verdict without `next` means that the trip has failed. */
export type Verdict = {
  readonly action?: 'sign-in' | 'spend-proof' | 'end-session';
  readonly mark?: MarkState | undefined;
} & (
  | { readonly next: Trip; readonly error?: LuminateSsoError }
  | { readonly next?: undefined; readonly error: LuminateSsoError }
);

/** Failures that an honest visitor can meet, and that a second try mends. */
const RETRYABLE: readonly LuminateSsoErrorCode[] = [
  'outside_replay_window',
  'state_expired',
  'browser_mismatch',
  'proof_spent',
];

export function isRetryable({ code }: LuminateSsoError): boolean {
  return RETRYABLE.includes(code);
}

export function decide(facts: Facts): Verdict {
  return { mark: markAfter(facts), ...firstRowThatFits(facts) };
}

function firstRowThatFits(facts: Facts): Verdict {
  const { trip, answer, signedIn, admission } = facts;
  const sessionStands = signedIn && (endsOnAnySession(trip) || answer.claim?.consId === signedIn);
  const isSignOut = trip.purpose === 'logout';
  const end = atStep('ended', trip);

  // Luminate has refused the password. The visitor sees why on the login page, and can try again.
  if (answer.kind === 'refusal') {
    return { next: { ...trip, step: 'login-page', refusal: answer.code } };
  }
  // Luminate has taken the password, and the bridge page is now to ask whose it was.
  if (answer.kind === 'password-taken') {
    const passwordTaken = { at: facts.now, mark: facts.mark.text, consId: answer.claim?.consId };
    return { next: { ...trip, step: 'starting', passwordTaken } };
  }
  // Luminate has gone over to somebody else since that password. The typist must not get their page.
  if (namesSomebodyElse(facts)) return { error: loginLost() };
  // The answer is no good, but the browser has the session that it came for, as after Back to a
  // used callback. An error page would only alarm the visitor.
  if (answer.kind === 'failure' && sessionStands) return { next: end, error: answer.error };
  // The answer is no good, and there is no such session. A second try may mend it.
  if (answer.kind === 'failure') return startOver(trip, answer.error);
  // The session stays, as when a re-check holds or another tab was quicker. The proof is still
  // marked as used, so that nobody else can sign in with it.
  if (sessionStands) return { next: end, action: 'spend-proof' };
  // The answer is older than the browser's session, and must not undo it. Luminate is asked again.
  if (admission === 'outdated') return startOver(trip, outdatedAnswer());
  // Luminate still has somebody logged in after its logout, and the visitor must be told.
  if (answer.kind === 'somebody' && isSignOut) {
    return { next: atStep('logout-unconfirmed', trip), action: 'end-session' };
  }
  // Luminate names somebody, and nothing stands in their way. This is the ordinary sign-in.
  if (answer.kind === 'somebody' && admission === 'admitted') {
    return { next: end, action: 'sign-in' };
  }
  // Nobody can be signed in, and the visitor never asked to be, so they get their page anonymously.
  // A session that was being re-checked has lost its login at Luminate, and ends.
  if (trip.purpose !== 'login') return { next: end, action: 'end-session' };
  // Luminate names somebody who has signed out of this browser, and who may have left it since.
  if (answer.kind === 'somebody') return { ...afterFailedLogout(facts), action: 'end-session' };
  // Nobody is logged in at Luminate, so the visitor needs to type a password.
  return toLoginPage(facts);
}

function namesSomebodyElse({ trip: { passwordTaken }, answer: { claim } }: Facts): boolean {
  return Boolean(claim && passwordTaken?.consId && claim.consId !== passwordTaken.consId);
}

/** The logout mark's new state, or `undefined` if this answer leaves it as it is. */
function markAfter(facts: Facts): MarkState | undefined {
  const { trip, answer, mark, isNavigation, now } = facts;
  if (mark.state === 'lifted' || namesSomebodyElse(facts)) return undefined;
  // Only this answer shows that Luminate's logout has worked.
  if (answer.kind === 'nobody' && isNavigation) return 'lifted';
  // A right password is noted even if the sign-in then fails, so that it need not be typed again
  // when the trip starts over.
  return (trip.step === 'password-sent' || hasFreshPassword(trip, mark, now)) && answer.claim
    ? 'password'
    : undefined;
}

function startOver(trip: Trip, error: LuminateSsoError): Verdict {
  if (isRetryable(error) && trip.restarts < LIMITS.restarts) {
    return { next: { ...trip, step: 'starting', restarts: trip.restarts + 1 }, error };
  }
  // Another tab may have used the proof, and may be about to get its session.
  return error.code === 'proof_spent' ? { next: atStep('last-look', trip), error } : { error };
}

/** Luminate still has somebody logged in, though this browser has signed out. */
function afterFailedLogout({ trip, mark }: Facts): Verdict {
  // Luminate's logout is tried once more, and only once. If it is broken, it must not keep the
  // visitor from the login page.
  if (mark.state !== 'retried' && trip.step === 'asking') {
    return { next: atStep('logging-out', trip), mark: 'retried' };
  }
  // Luminate's own login page is not used here, since it would let that person in with no password.
  return { next: atStep('login-page', trip) };
}

function toLoginPage(facts: Facts): Verdict {
  const { usesHostedPage, mark, now } = facts;
  // Anybody may type the next password.
  const trip = { ...facts.trip, passwordTaken: undefined };
  // An empty login page, straight after a right password, would explain nothing.
  if (hasFreshPassword(facts.trip, mark, now)) return { error: loginLost() };
  if (!usesHostedPage) return { next: atStep('login-page', trip) };
  const hostedLogins = trip.hostedLogins + 1;
  if (hostedLogins > LIMITS.hostedLogins) return { error: notRecognised() };
  return {
    next: { ...trip, step: 'hosted-login', followsPassword: true, hostedLogins, restarts: 0 },
  };
}

function loginLost(): LuminateSsoError {
  return new LuminateSsoError(
    'login_not_recognised',
    "loginTest does not name the person who has just typed a right password. The browser may block Luminate's cookies, or another tab has logged in.",
  );
}

function notRecognised(): LuminateSsoError {
  return new LuminateSsoError(
    'login_not_recognised',
    "loginTest says 'not logged in' straight after Luminate's own login page. Its cookies may " +
      "not travel with a cross-site POST: try loginTestMethod: 'GET'.",
  );
}
