import { asSsoError, LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { spentProof } from '../../session/identity';
import type { Exchange } from '../exchange';
import { beginTrip, endTrip, failTrip, goToLoginTest, goToStart } from '../journey';
import { queryValue } from '../request-input';
import { currentSession } from '../session-cookie';
import { invalidState } from '../trip';

export async function login(exchange: Exchange): Promise<void> {
  const { site, req } = exchange;
  const trip = site.trips.to('login', queryValue(req, 'returnTo'));
  try {
    if (await currentSession(site, req)) endTrip(exchange, trip);
    else beginTrip(exchange, trip);
  } catch (error) {
    await failTrip(exchange, trip, asSsoError(error));
  }
}

/** The last stop before Luminate. It is on the main host, and sees which cookies arrived. */
export async function start(exchange: Exchange): Promise<void> {
  const { site, req, res } = exchange;
  const trip = site.trips.open(req);
  try {
    if (!trip || trip.purpose === 'logout') throw invalidState();
    if (trip.purpose !== 'recheck' && (await currentSession(site, req))) {
      return endTrip(exchange, trip);
    }
    if (trip.restarts > LIMITS.restarts) throw spentProof();
    if (trip.purpose === 'detect') {
      // The guard may have run on another host name, which has other cookies.
      if (site.asked.isLoggingOut(req)) return endTrip(exchange, trip);
      if (!site.asked.isPresent(req)) site.asked.markAsked(res);
    }
    if (site.binding.idOf(req)) {
      return goToLoginTest(exchange, { ...trip, cookiesOffered: undefined });
    }
    if (trip.cookiesOffered) {
      throw new LuminateSsoError(
        'cookies_required',
        'The browser did not return a cookie. It blocks them, or a proxy or CDN drops them.',
      );
    }

    site.binding.ensure(req, res);
    goToStart(exchange, { ...trip, cookiesOffered: true });
  } catch (error) {
    await failTrip(exchange, trip, asSsoError(error));
  }
}
