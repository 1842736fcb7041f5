import type { NextFunction, Request, Response } from 'express';
import { asSsoError } from '../../errors';
import { hasHeardOf } from '../cookies/logout-id';
import { barsEverybody } from '../cookies/logout-mark';
import type { Services } from '../services';
import { logOutAtLuminate } from '../trip/sign-out';
import { invalidState } from '../trip/state';
import { failTrip, travel } from '../trip/travel';
import { afterStart, atStep, endsOnAnySession, type Trip } from '../trip/trip';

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
  const { states, browserCookie, askedCookie } = services;
  const trip = states.open(req);
  try {
    if (!trip) throw invalidState();
    if (trip.ending) await services.revocations.end(trip.ending);
    if (await isOver(services, req, trip)) return travel(services, req, res, atStep('ended', trip));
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

/** Whether the trip need not go to Luminate, as when Back has returned to one that has ended. */
async function isOver(services: Services, req: Request, trip: Trip): Promise<boolean> {
  if (trip.purpose === 'logout') {
    const mark = services.logoutMark.read(req);
    // If this sign-out's cookies were lost, neither the mark nor a session says how far it has got.
    if (!hasHeardOf(mark.logoutId, trip.signOutId)) return false;
    if (!barsEverybody(mark)) return true;
  }
  return endsOnAnySession(trip) && (await services.sessionCookie.strictSession(req)) !== undefined;
}
