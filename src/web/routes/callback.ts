import { setTimeout as sleep } from 'node:timers/promises';
import type { NextFunction, Request, Response } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { errorFromCode, isKnownCode } from '../../luminate/error-codes';
import { readClaim, readRefusal } from '../../luminate/outcome';
import { verifyRedirect } from '../../luminate/redirect';
import { checkReplayWindow } from '../../luminate/timestamp';
import type { Session } from '../../session/format';
import { rawQuery } from '../http/request-input';
import type { Services } from '../services';
import { invalidState, type State } from '../trip/state';
import { failTrip, travel } from '../trip/travel';
import { afterFailure, afterRefusedPassword, ended, isMishap, type Trip } from '../trip/trip';
import { actOnClaim, actOnNobody } from './answers';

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
    travel(services, req, res, await checkAndAct(services, req, res, current));
  } catch (thrown) {
    const error = asSsoError(thrown);
    // The state has a seal of its own, so it says where to go even if the signature has failed.
    const trip = services.states.open(req);
    const onward = trip && (await recover(services, trip, current, error));
    if (onward) travel(services, req, res, onward);
    else await failTrip(services, req, res, next, { trip, error });
  }
}

async function checkAndAct(
  services: Services,
  req: Request,
  res: Response,
  current: Session | undefined,
): Promise<Trip> {
  const { settings, states, askedCookie, reporter } = services;
  const { parameters, timestamp } = verifyRedirect(boundedQuery(req), settings);
  const trip = states.open(req, parameters.get('state') ?? '');
  if (!trip) throw invalidState();

  // A refusal signs nobody in, so its message is shown however late it comes.
  const sentPassword = trip.step === 'password-sent';
  const refusal = sentPassword && readRefusal(parameters);
  if (refusal) {
    if (!isKnownCode(refusal)) reporter.error(errorFromCode(refusal));
    return afterRefusedPassword(trip, refusal);
  }

  checkState(services, req, trip);
  const claim = readClaim(parameters);
  // Noted at once, so that the password still counts if a mishap makes the trip start over.
  if (sentPassword && claim) askedCookie.notePassword(req, res, claim.consId);
  checkReplayWindow('redirect', timestamp, settings.replayWindowSeconds);

  if (!claim) return actOnNobody(services, req, res, { trip, current });
  return actOnClaim(services, req, res, { trip, current, claim, sentAt: timestamp });
}

function boundedQuery(req: Request): string {
  const query = rawQuery(req);
  if (query.length <= LIMITS.queryCharacters) return query;
  throw new LuminateSsoError(
    'query_too_long',
    `The callback's query is over ${LIMITS.queryCharacters} characters.`,
  );
}

function checkState(
  { browserCookie }: Pick<Services, 'browserCookie'>,
  req: Request,
  { step, expiresAt, browserId }: State,
): void {
  // A login page waits for a person, and may stay open for as long as the browser does.
  if (step !== 'password-sent' && Date.now() > expiresAt) {
    throw new LuminateSsoError(
      'state_expired',
      `The sign-in took over ${LIMITS.stateMs / 60_000} minutes.`,
    );
  }
  if (!browserCookie.matches(req, browserId)) {
    throw new LuminateSsoError(
      'browser_mismatch',
      'The callback reached another browser than the one that began the sign-in, or its cookie was lost.',
    );
  }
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
