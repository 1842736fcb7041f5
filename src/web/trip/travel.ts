import type { NextFunction, Request, Response } from 'express';
import { SENT_PARAMETER, SIGNING_OUT_PARAMETER } from '../../browser/config';
import type { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { asUrl, hostedLoginUrl, throughBridge } from '../../luminate/requests';
import { LoginStopped } from '../../session/sign-in';
import { withQuery } from '../http/addresses';
import { queryValue } from '../http/request-target';
import { redirect } from '../http/respond';
import { sendError } from '../pages/send-error';
import { sendPage } from '../pages/layout';
import { onwardPage, relayPage, type Relay } from '../pages/relay';
import type { Services } from '../services';
import { identityCall, LOGOUT_FAILED_PARAMETER, logoutCall } from './calls';
import { leaveFromPage, untilAnySession } from './page-left';
import { destinationOf } from './return-path';
import { atStep, forPassword, newTrip, type Trip } from './trip';

/** Tells `detectLogin` that the trip has been made, for a browser that keeps no cookies. */
export const CHECKED_PARAMETER = 'luminate_checked';

/** Sends the visitor off to learn who they are. */
export function beginTrip(services: Services, req: Request, res: Response, trip: Trip): void {
  services.logoutMark.refreshCopy(req, res);
  if (goesByRedirect(services)) return travel(services, req, res, atStep('asking', trip));
  services.browserCookie.ensure(req, res);
  travel(services, req, res, trip);
}

/**
 * By GET, a redirect can go straight to Luminate. A POST needs the relay page that `/auth/start`
 * serves. So does the bridge page, since only a page of ours can tell that JavaScript is off.
 */
function goesByRedirect({ settings }: Services): boolean {
  return settings.loginTestMethod === 'GET' && !settings.bridgePage;
}

/** Sends the browser to where the trip's step takes place. */
export function travel(services: Services, req: Request, res: Response, trip: Trip): void {
  const { settings, addresses, states } = services;
  switch (trip.step) {
    case 'starting':
    case 'testing-cookies':
    case 'last-look':
      return redirect(res, startUrl(services, trip));
    case 'asking':
    case 'confirming-logout':
      return goToLoginTest(services, req, res, trip);
    case 'login-page':
    case 'password-sent':
      return redirect(
        res,
        addresses.origin + withQuery(addresses.loginPagePath, states.toQuery(trip)),
      );
    case 'hosted-login':
      return redirect(res, hostedLoginUrl(settings, startUrl(services, trip), trip.locale));
    case 'logging-out':
      return goToLogout(services, req, res, trip);
    case 'logout-unconfirmed':
      return redirect(res, unconfirmedUrl(services, trip));
    case 'ended':
      return goToDestination(services, req, res, trip);
  }
}

/**
 * Ends a failed trip with an error page. If the visitor never asked to sign in or out, they get the
 * page that they wanted instead.
 */
export async function failTrip(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
  { trip, error }: { trip: Trip | undefined; error: LuminateSsoError },
): Promise<void> {
  const { addresses, languages, reporter } = services;
  reporter.error(error);
  const language = languages.choose(req, trip?.locale);
  const { locale } = language;
  const purpose = queryValue(req, 'detect') ? 'detect' : 'login';
  const known = trip ?? newTrip(purpose, destinationOf(undefined, addresses, language), locale);
  if (known.purpose === 'logout') {
    return travel(services, req, res, atStep('logout-unconfirmed', known));
  }
  const user = LoginStopped.userOf(error);
  // A re-check that fails leaves the session as it is, unless it has met another person.
  if (known.purpose !== 'recheck' || user) services.signInLog?.stopped(req, res, error);
  if (known.purpose !== 'login') return travel(services, req, res, atStep('ended', known));
  // After a password, /auth/login would settle for the session of whoever was here before.
  const retryUrl = known.followsPassword
    ? startUrl(services, forPassword('starting', known))
    : addresses.url('login', { returnTo: trip?.returnTo, locale });
  req.luminate.returnTo = known.returnTo;
  const signOutUrl = () => questionUrl(services, known);
  await sendError(services, req, res, next, { error, language, user, retryUrl, signOutUrl });
}

/**
 * If a click on `<a download>` ends on one of our pages, the browser would save that page as the
 * file. An error status makes the download fail instead.
 */
export function failIfDownload({ kindOf }: Services, req: Request, res: Response): void {
  if (kindOf(req) === 'download') res.statusCode = 401;
}

export function startUrl({ addresses, states }: Services, trip: Trip): string {
  return addresses.url('start', states.toQuery(trip));
}

/** The page is not shown at the callback, whose address holds the proof of whoever is logged in. */
function unconfirmedUrl({ addresses, states }: Services, trip: Trip): string {
  return addresses.url('logged-out', states.toQuery(atStep('logout-unconfirmed', trip)));
}

/**
 * The page that asks whether to sign out, and then leads to where the trip was going. That travels
 * in a state, since only one of our own routes can tell what a proxy has done to its path.
 */
export function questionUrl({ addresses, states }: Services, trip: Trip): string {
  const query = states.toQuery(newTrip('login', trip, trip.locale));
  return addresses.path('logout', { locale: trip.locale, ...query });
}

function goToDestination(services: Services, req: Request, res: Response, trip: Trip): void {
  const { addresses, languages, browserCookie } = services;
  if (trip.pageId) browserCookie.noteTripEnd(req, res, trip.pageId);
  const url = returnUrl(services, req, trip);
  if (!queryValue(req, SENT_PARAMETER)) return redirect(res, url);
  // Back has brought the visitor to a page that they have finished with. A redirect to a download
  // would leave the tab where it is, so that no press of Back could ever get past this page.
  sendPage(req, res, onwardPage(languages.of(trip.locale), url, untilAnySession(addresses)));
}

function goToLoginTest(services: Services, req: Request, res: Response, trip: Trip): void {
  // A script's fetch cannot follow a redirect to Luminate, so it gets a page even by GET.
  const isFetch = ['html-fetch', 'fragment'].includes(services.kindOf(req));
  if (goesByRedirect(services) && !isFetch) {
    const url = asUrl(identityCall(services, req, res, trip));
    if (trip.purpose !== 'logout' || fitsInHeaders(res, url)) return redirect(res, url);
  }
  // Without JavaScript the form needs a press of its button, and the bridge page cannot work at all.
  // A check that the visitor did not ask for is skipped instead.
  const isOptional =
    trip.purpose === 'recheck' ? Boolean(services.settings.bridgePage) : trip.purpose !== 'login';
  const hasLogoutFailed = trip.purpose === 'logout' && queryValue(req, LOGOUT_FAILED_PARAMETER);
  const skipTo = () =>
    hasLogoutFailed ? unconfirmedUrl(services, trip) : returnUrl(services, req, trip);
  const withoutScript = isOptional ? skipTo() : undefined;
  const departure = leaveFromPage(services.addresses, trip);
  const call = identityCall(services, req, res, departure.trip);
  sendRelay(services, req, res, { ...departure, call, withoutScript });
}

/** A sign-out's state is the longest, and its address holds that twice. */
function fitsInHeaders(res: Response, url: string): boolean {
  const headers = Object.entries(res.getHeaders()).join('\r\n');
  return headers.length + url.length <= LIMITS.redirectHeaderCharacters;
}

/** This sends a page even when the verb is GET, which stays and says so if Luminate is slow. */
function goToLogout(services: Services, req: Request, res: Response, trip: Trip): void {
  const departure = leaveFromPage(services.addresses, trip);
  const call = logoutCall(services, departure.trip);
  // Without JavaScript only a press can send a POST, and a site may refuse every GET. The bridge
  // page cannot work then, and a GET is the only call that is sure to bring Luminate's cookie.
  const { loginTestMethod, bridgePage } = services.settings;
  const withoutScript = loginTestMethod === 'GET' || bridgePage ? asUrl(call) : undefined;
  sendRelay(services, req, res, { ...departure, call, withoutScript });
}

function sendRelay(
  services: Services,
  req: Request,
  res: Response,
  { trip, ...relay }: { trip: Trip } & Omit<Relay, 'method' | 'isLogout' | 'needsScript'>,
): void {
  const { settings } = services;
  const isLogout = trip.purpose === 'logout';
  // Luminate's `logout` needs its cookie just as `loginTest` does, so it goes the same way.
  const way = settings.bridgePage
    ? {
        method: 'GET' as const,
        call: throughBridge(settings, settings.bridgePage, {
          ...relay.call.fields,
          ...(isLogout && { [SIGNING_OUT_PARAMETER]: '1' }),
        }),
        needsScript: true,
      }
    : { method: settings.loginTestMethod };
  const language = services.languages.of(trip.locale);
  failIfDownload(services, req, res);
  sendPage(req, res, relayPage(language, { ...relay, ...way, isLogout }));
}

function returnUrl({ addresses, askedCookie }: Services, req: Request, trip: Trip): string {
  const url = addresses.origin + trip.returnTo;
  if (trip.purpose !== 'detect' || askedCookie.isPresent(req)) return url;
  return `${url}${url.includes('?') ? '&' : '?'}${CHECKED_PARAMETER}=1`;
}
