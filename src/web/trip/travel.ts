import type { NextFunction, Request, Response } from 'express';
import type { LuminateSsoError } from '../../errors';
import { outcomeUrls } from '../../luminate/outcome';
import { asUrl, hostedLoginUrl, redirectingCall, type ApiCall } from '../../luminate/requests';
import { needsLoginTestUrl } from '../../options/schema';
import { withQuery } from '../http/addresses';
import { queryValue } from '../http/request-input';
import { redirect } from '../http/respond';
import { sendError } from '../http/send-error';
import { sendPage } from '../pages/layout';
import { relayPage } from '../pages/relay';
import type { Services } from '../services';
import { asking, ended, newTrip, type Trip } from './trip';

export type TravelServices = Pick<
  Services,
  'settings' | 'addresses' | 'states' | 'browserCookie' | 'askedCookie' | 'reporter'
>;

/** Tells `detectLogin` that the trip has been made, for a browser that keeps no cookies. */
export const CHECKED_PARAMETER = 'luminate_checked';

/** Sends the visitor off to learn who they are. */
export function beginTrip(services: TravelServices, req: Request, res: Response, trip: Trip): void {
  // A GET needs no page of ours, so it skips /auth/start.
  if (services.settings.loginTestMethod === 'GET') return travel(services, req, res, asking(trip));
  services.browserCookie.ensure(req, res);
  travel(services, req, res, trip);
}

/** Sends the browser to where the trip's step takes place. */
export function travel(services: TravelServices, req: Request, res: Response, trip: Trip): void {
  const { settings, addresses, states } = services;
  switch (trip.step) {
    case 'starting':
    case 'testing-cookies':
    case 'last-look':
      return redirect(res, addresses.url('start', states.toQuery(trip)));
    case 'asking':
      return goToLoginTest(services, req, res, trip);
    case 'login-page':
    case 'password-refused':
      return redirect(res, withQuery(addresses.loginPageUrl, states.toQuery(trip)));
    case 'hosted-login':
      return redirect(res, hostedLoginUrl(settings, addresses.url('start', states.toQuery(trip))));
    default:
      return redirect(res, returnUrl(services, req, trip));
  }
}

/** Ends in an error page, unless the visitor never asked for the trip. */
export async function failTrip(
  services: TravelServices,
  req: Request,
  res: Response,
  next: NextFunction,
  { trip, error }: { trip: Trip | undefined; error: LuminateSsoError },
): Promise<void> {
  const { addresses, reporter } = services;
  reporter.error(error);
  const known =
    trip ?? newTrip(queryValue(req, 'detect') ? 'detect' : 'login', { returnTo: addresses.home });
  if (known.purpose !== 'login') return travel(services, req, res, ended(known));
  const retryUrl = addresses.url('login', trip && { returnTo: trip.returnTo });
  await sendError(services, req, res, next, { error, retryUrl });
}

/** A call to Luminate whose answer comes to the callback, and counts in this browser only. */
export function callReturningHere(
  { settings, addresses, states, browserCookie }: TravelServices,
  req: Request,
  res: Response,
  trip: Trip,
): ApiCall {
  const query = states.toQuery(trip, browserCookie.ensure(req, res));
  const urls = outcomeUrls(addresses.url('callback', query), {
    proof: settings.identityProof === 'signature',
    loginTestUrl: needsLoginTestUrl(settings),
  });
  return redirectingCall(settings, trip.step === 'password-sent' ? 'login' : 'loginTest', urls);
}

function goToLoginTest(services: TravelServices, req: Request, res: Response, trip: Trip): void {
  const call = callReturningHere(services, req, res, trip);
  if (services.settings.loginTestMethod === 'GET') return redirect(res, asUrl(call));
  // Nobody should have to press a button for a check that they did not ask for.
  const withoutScript = trip.purpose === 'detect' ? returnUrl(services, req, trip) : undefined;
  sendPage(res, relayPage(services, { title: 'Checking your sign-in', call, withoutScript }));
}

function returnUrl({ addresses, askedCookie }: TravelServices, req: Request, trip: Trip): string {
  const url = addresses.origin + trip.returnTo;
  if (trip.purpose !== 'detect' || askedCookie.isPresent(req)) return url;
  return `${url}${url.includes('?') ? '&' : '?'}${CHECKED_PARAMETER}=1`;
}
