import type { LuminateSsoError } from '../errors';
import { outcomeUrls } from '../luminate/outcome';
import { asUrl, redirectingCall, type ApiCall } from '../luminate/requests';
import { needsLoginTestUrl } from '../settings';
import type { Exchange } from './exchange';
import { sendPage } from './pages/layout';
import { relayPage } from './pages/relay';
import { redirect } from './respond';
import { sendError } from './send-error';
import type { Trip } from './trip';

/** Tells `detectLogin` that the trip has been made, for a browser that keeps no cookies. */
export const CHECKED_PARAMETER = 'luminate_checked';

/** Sends the visitor off to learn who they are. */
export function beginTrip(exchange: Exchange, trip: Trip): void {
  const { site, req, res } = exchange;
  if (site.settings.loginTestMethod === 'GET') return goToLoginTest(exchange, trip);
  site.binding.ensure(req, res);
  goToStart(exchange, trip);
}

export function goToStart({ site, res }: Exchange, trip: Trip): void {
  redirect(res, site.addresses.url('start', site.trips.toQuery(trip)));
}

export function goToLoginTest(exchange: Exchange, trip: Trip): void {
  const { site, res } = exchange;
  const call = callReturningHere(exchange, 'loginTest', trip);
  if (site.settings.loginTestMethod === 'GET') return redirect(res, asUrl(call));
  // Nobody should have to press a button for a check that they did not ask for.
  const withoutScript = trip.purpose === 'detect' ? returnUrl(exchange, trip) : undefined;
  sendPage(res, relayPage(site, { title: 'Checking your sign-in', call, withoutScript }));
}

/** A call to Luminate whose answer comes to the callback, in this browser only. */
export function callReturningHere(
  { site, req, res }: Exchange,
  method: 'loginTest' | 'login',
  trip: Trip,
): ApiCall {
  const { settings, addresses, trips, binding } = site;
  const query = trips.toQuery(trip, binding.ensure(req, res));
  const urls = outcomeUrls(addresses.url('callback', query), {
    proof: settings.identityProof === 'signature',
    loginTestUrl: needsLoginTestUrl(settings),
  });
  return redirectingCall(settings, method, urls);
}

export function endTrip(exchange: Exchange, trip: Trip): void {
  redirect(exchange.res, returnUrl(exchange, trip));
}

/** Ends in an error page, unless the visitor never asked for the trip. */
export async function failTrip(
  exchange: Exchange,
  trip: Trip | undefined,
  error: LuminateSsoError,
): Promise<void> {
  const { addresses, reporter, trips } = exchange.site;
  reporter.error(error);
  const known = trip ?? trips.guess(exchange.req);
  if (known.purpose !== 'login') return endTrip(exchange, known);
  await sendError(exchange, error, addresses.url('login', trip && { returnTo: trip.returnTo }));
}

function returnUrl({ site, req }: Exchange, trip: Trip): string {
  const url = site.addresses.origin + trip.returnTo;
  if (trip.purpose !== 'detect' || site.asked.isPresent(req)) return url;
  return `${url}${url.includes('?') ? '&' : '?'}${CHECKED_PARAMETER}=1`;
}
