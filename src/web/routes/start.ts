import type { NextFunction, Request, Response } from 'express';
import { asSsoError } from '../../errors';
import type { Services } from '../services';
import { askToSignOut, logOutAtLuminate, standingOf } from '../trip/sign-out';
import { invalidState } from '../trip/state';
import { failTrip, travel } from '../trip/travel';
import { afterStart, atStep, endsOnAnySession } from '../trip/trip';

/**
 * Serves `/auth/start`, our last stop before Luminate. It is on the host of `baseUrl`, so it sees
 * that host's cookies even if the trip began on another host name.
 */
export async function start(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { states, sessionCookie, browserCookie, askedCookie } = services;
  const trip = states.open(req);
  try {
    if (!trip) throw invalidState();
    if (trip.ending) await services.revocations.end(trip.ending);
    const signOut = trip.purpose === 'logout' && (await standingOf(services, req, trip));
    if (signOut === 'unclear') return askToSignOut(services, res, trip);
    const isOver = signOut
      ? signOut === 'over'
      : endsOnAnySession(trip) && (await sessionCookie.strictSession(req));
    if (isOver) return travel(services, req, res, atStep('ended', trip));
    // `detectLogin` may have run on another host name, such as www, and noted the time in that
    // host's cookie. This host needs it too.
    if (trip.purpose === 'detect' && !askedCookie.isPresent(req)) askedCookie.note(req, res);
    const onward = afterStart(trip, browserCookie.idOf(req) !== undefined);
    if (onward.step === 'logging-out') return await logOutAtLuminate(services, req, res, trip);
    if (onward.step === 'testing-cookies') browserCookie.ensure(req, res);
    travel(services, req, res, onward);
  } catch (error) {
    await failTrip(services, req, res, next, { trip, error: asSsoError(error) });
  }
}
