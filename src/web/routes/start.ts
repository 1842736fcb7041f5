import type { NextFunction, Request, Response } from 'express';
import { asSsoError } from '../../errors';
import type { Services } from '../services';
import { invalidState } from '../trip/state';
import { failTrip, travel, type TravelServices } from '../trip/travel';
import { afterStart, ended } from '../trip/trip';

/** The last stop before Luminate. It is on the host of `baseUrl`, so it sees that host's cookies. */
export async function start(
  services: TravelServices & Pick<Services, 'sessionCookie'>,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { states, sessionCookie, browserCookie, askedCookie } = services;
  const trip = states.open(req);
  try {
    if (!trip) throw invalidState();
    // Back may have brought the visitor to a logout that is long over.
    if (trip.purpose === 'logout' && !askedCookie.isLoggedOut(req)) {
      return travel(services, req, res, ended(trip));
    }
    if (trip.purpose !== 'recheck' && (await sessionCookie.currentSession(req))) {
      return travel(services, req, res, ended(trip));
    }
    if (trip.purpose === 'detect') {
      // The guard may have run on another host name, such as www, and read that host's cookies.
      if (askedCookie.isLoggedOut(req)) return travel(services, req, res, ended(trip));
      if (!askedCookie.isPresent(req)) askedCookie.noteAsked(req, res);
    }
    const onward = afterStart(trip, browserCookie.idOf(req) !== undefined);
    if (onward.step === 'testing-cookies') browserCookie.ensure(req, res);
    travel(services, req, res, onward);
  } catch (error) {
    await failTrip(services, req, res, next, { trip, error: asSsoError(error) });
  }
}
