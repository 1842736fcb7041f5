import { setTimeout as sleep } from 'node:timers/promises';
import type { NextFunction, Request, Response } from 'express';
import { asSsoError } from '../../errors';
import { errorFromCode, isWrongPassword } from '../../luminate/error-codes';
import type { Session } from '../../session/format';
import { proveIdentity } from '../../session/identity';
import { isFramed } from '../http/request-kind';
import type { Services } from '../services';
import { admissionOf, hasFreshPassword } from '../trip/admission';
import { decide, isRetryable, type CallbackAnswer, type Verdict } from '../trip/decide';
import { readCallback } from '../trip/read-callback';
import { failTrip, travel } from '../trip/travel';
import type { Trip } from '../trip/trip';
import { startSessionByTrip } from './start-session';

/** Where Luminate sends the browser. It reads the answer, and does what `decide` makes of it. */
export async function callback(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { settings, sessionCookie, browserCookie, logoutMark } = services;
  const read = readCallback(services, req);
  const { trip } = read;
  if (!trip) return failTrip(services, req, res, next, { trip, error: read.answer.error });

  const mark = logoutMark.read(req);
  const { claim } = read.answer;
  const now = Date.now();
  let session: Session | undefined;
  const decideOn = (answer: CallbackAnswer) =>
    decide({
      trip,
      answer,
      signedIn: session?.user.consId,
      mark,
      now,
      admission: admissionOf(services, mark, session, {
        consId: claim?.consId,
        hasTypedPassword: trip.step === 'password-sent',
        hasFreshPassword: hasFreshPassword(trip, mark, now),
        signedInBefore: trip.signedIn ?? '',
      }),
      isNavigation: cameByNavigation(req),
      usesHostedPage: settings.loginPage === 'hosted',
    });

  let verdict;
  try {
    if (trip.ending) await services.revocations.end(trip.ending);
    session = await sessionCookie.strictSession(req);
    verdict = decideOn(read.answer);
    await act(services, req, res, { ...verdict, answer: read.answer, session, trip });
  } catch (error) {
    verdict = decideOn({ kind: 'failure', claim, error: asSsoError(error) });
  }

  if (verdict.mark) logoutMark.move(res, mark, verdict.mark, read.answer);
  if (!verdict.next) return failTrip(services, req, res, next, { trip, error: verdict.error });

  report(services, trip, read.answer, verdict);
  if (read.answer.kind === 'refusal') {
    browserCookie.ensure(req, res);
    services.signInLog?.passwordRefused(req, res, read.answer.code, trip.browserId);
    const { reference } = req.luminate;
    const refusedAfter = browserCookie.lastChange(req);
    return travel(services, req, res, { ...verdict.next, reference, refusedAfter });
  }
  // Luminate gives one person the same proof for a whole second, so asking again at once would fail
  // again. The wait also lets another tab finish the sign-in that used the proof.
  if (verdict.error?.code === 'proof_spent' && verdict.next.step !== 'ended') {
    await sleep(1000 * verdict.next.restarts);
  }
  travel(services, req, res, verdict.next);
}

async function act(
  services: Services,
  req: Request,
  res: Response,
  {
    action,
    answer,
    session,
    trip,
  }: Verdict & { answer: CallbackAnswer; session: Session | undefined; trip: Trip },
): Promise<void> {
  if (action === 'end-session' && session) {
    const reason = answer.kind === 'nobody' ? 'luminate_logout' : 'user_changed';
    await services.revocations.revokeSession(session, reason);
  }
  if (answer.kind !== 'somebody') return;
  if (action === 'spend-proof') await proveIdentity(services, answer.claim, answer.sentAt);
  if (action === 'sign-in') {
    await startSessionByTrip(services, req, res, trip, { ...answer, current: session });
  }
}

/**
 * Whether the tab itself followed Luminate's redirect. A service worker may pass such a navigation
 * on with the mode `same-origin`, which a script's fetch to Luminate can never have.
 */
function cameByNavigation(req: Request): boolean {
  return (
    /^(navigate|same-origin)$/.test(req.headers['sec-fetch-mode'] ?? 'navigate') && !isFramed(req)
  );
}

function report(
  { reporter }: Services,
  trip: Trip,
  answer: CallbackAnswer,
  { next, error }: Verdict,
): void {
  if (error && !isRetryable(error)) reporter.error(error);
  if (error && next?.step === 'starting') {
    reporter.emit({ type: 'restart', code: error.code, message: error.message });
  }
  if (answer.kind === 'refusal' && !isWrongPassword(answer.code)) {
    reporter.error(errorFromCode(answer.code));
  }
  if (answer.kind === 'somebody' && trip.step === 'confirming-logout') {
    reporter.warnOnce(
      'luminate_logout_failed',
      "A visitor was still logged in at Luminate after its logout. They need their password here, but not on Luminate's pages.",
    );
  }
}
