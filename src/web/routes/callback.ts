import { setTimeout as sleep } from 'node:timers/promises';
import type { NextFunction, Request, Response } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { readOutcome } from '../../luminate/outcome';
import { verifyRedirect } from '../../luminate/redirect';
import { checkReplayWindow } from '../../luminate/timestamp';
import type { Session } from '../../session/format';
import { proveIdentity } from '../../session/identity';
import type { SignInAttempt } from '../../session/sign-in';
import { rawQuery } from '../http/request-input';
import type { Services } from '../services';
import { invalidState } from '../trip/state';
import { failTrip, travel } from '../trip/travel';
import {
  afterFailure,
  afterNobody,
  afterRefusedPassword,
  ended,
  isMishap,
  type Trip,
} from '../trip/trip';
import { startSession } from './start-session';

/** Where Luminate sends the browser with its answer. */
export async function callback(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  let current;
  try {
    current = await services.sessionCookie.currentSession(req);
    travel(services, req, res, await actOnAnswer(services, req, res, current));
  } catch (thrown) {
    const error = asSsoError(thrown);
    // The state has a seal of its own, so it says where to go even if the signature has failed.
    const trip = services.states.open(req);
    const onward = trip && (await recover(services, trip, current, error));
    if (onward) travel(services, req, res, onward);
    else await failTrip(services, req, res, next, { trip, error });
  }
}

async function actOnAnswer(
  services: Services,
  req: Request,
  res: Response,
  current: Session | undefined,
): Promise<Trip> {
  const { settings, revocations } = services;
  const query = rawQuery(req);
  if (query.length > LIMITS.queryCharacters) {
    throw new LuminateSsoError(
      'query_too_long',
      `The callback's query is over ${LIMITS.queryCharacters} characters.`,
    );
  }
  const { parameters, timestamp } = verifyRedirect(query, settings);
  checkReplayWindow('redirect', timestamp, settings.replayWindowSeconds);
  const trip = tripOfThisBrowser(services, req, parameters.get('state') ?? '');
  const outcome = readOutcome(parameters, trip.step === 'password-sent');

  if (typeof outcome === 'object') {
    await accept(services, req, res, { claim: outcome, sentAt: timestamp, current });
    return ended(trip);
  }
  if (current) {
    if (trip.purpose === 'recheck') await revocations.revokeSession(current, 'luminate_logout');
    return ended(trip);
  }
  if (outcome === 'wrong_password') return afterRefusedPassword(trip);
  return afterNobody(trip, settings.loginPage === 'hosted');
}

function tripOfThisBrowser(
  { states, browserCookie }: Pick<Services, 'states' | 'browserCookie'>,
  req: Request,
  sealed: string,
): Trip {
  const state = states.open(req, sealed);
  if (!state) throw invalidState();
  if (Date.now() > state.expiresAt) {
    throw new LuminateSsoError(
      'state_expired',
      `The sign-in took over ${LIMITS.stateMs / 60_000} minutes.`,
    );
  }
  if (!browserCookie.matches(req, state.browserId)) {
    throw new LuminateSsoError(
      'browser_mismatch',
      'The callback reached another browser than the one that began the sign-in, or its cookie was lost.',
    );
  }
  return state;
}

async function accept(
  services: Services,
  req: Request,
  res: Response,
  attempt: Omit<SignInAttempt, 'onLogin'>,
): Promise<void> {
  const { sessionCookie, browserCookie } = services;
  const { claim, sentAt, current } = attempt;
  // This is a re-check, or another tab was quicker. The session stands, and the proof is used up.
  if (current?.user.consId === claim.consId) return proveIdentity(services, claim, sentAt);

  const lostSessions = sessionCookie.isPresent(req) ? 0 : browserCookie.recentSignIns(req);
  if (lostSessions > LIMITS.restarts) {
    throw new LuminateSsoError(
      'cookies_required',
      'The session cookie keeps being set and never comes back. A proxy or CDN probably drops it.',
    );
  }
  await startSession(services, req, res, attempt);
  browserCookie.noteSignIn(req, res, lostSessions + 1);
}

/** The trip's next step after a failure, if there is a way on. */
async function recover(
  { reporter }: Pick<Services, 'reporter'>,
  trip: Trip,
  current: Session | undefined,
  error: LuminateSsoError,
): Promise<Trip | undefined> {
  // Back or a reload has brought a signed-in visitor to a callback that is used up.
  if (current && trip.purpose !== 'recheck') {
    if (!isMishap(error)) reporter.error(error);
    return ended(trip);
  }
  const onward = afterFailure(trip, error);
  if (onward?.step === 'starting') {
    reporter.emit({ type: 'restart', code: error.code, message: error.message });
  }
  // Luminate gives one person the same proof for a whole second, so asking again at once would fail
  // again. The wait also lets another tab finish the sign-in that used the proof.
  if (onward && error.code === 'proof_spent') await sleep(1000 * onward.restarts);
  return onward;
}
