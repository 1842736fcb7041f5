import type { NextFunction, Request, Response } from 'express';
import { isWrongPassword } from '../../luminate/error-codes';
import { passwordHelpUrl, registrationUrl } from '../../luminate/requests';
import type { LoginForm } from '../context';
import { isExactlyLoginPage } from '../guards/exemption';
import { allowFormAction } from '../http/app-policy';
import { beforeHeaders } from '../http/before-headers';
import { markPrivate } from '../http/caching';
import { queryValue } from '../http/request-input';
import { redirect } from '../http/respond';
import { sendPage } from '../pages/layout';
import { loginPage } from '../pages/login';
import type { RequestContext } from '../request-context';
import type { Services } from '../services';
import { identityCall } from '../trip/calls';
import { destinationOf } from '../trip/return-path';
import { beginTrip, failIfDownload, startUrl, travel, type TravelServices } from '../trip/travel';
import { ended, newTrip, sendingPassword, type Trip } from '../trip/trip';

type Uses = TravelServices & Pick<Services, 'sessionCookie'>;

export async function builtInLoginPage(services: Uses, req: Request, res: Response): Promise<void> {
  const { settings, addresses, languages, askedCookie } = services;
  // An app that chose another login page does not offer this one too. The hosted page is the
  // exception while Luminate has failed to log somebody out, as it would ask for no password.
  const standsIn = settings.loginPage === 'hosted' && askedCookie.isLogoutUnconfirmed(req);
  if (settings.loginPage && !standsIn) return redirect(res, addresses.url('login'));
  const form = await formOrMoveOn(services, req, res);
  if (form) {
    sendPage(services, req, res, loginPage(languages.of(form.locale), form, addresses.home));
  }
}

/** Hands the form to the app's own handler for the page. */
export async function ownLoginPage(
  services: Uses,
  context: RequestContext,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  context.loginForm = await formOrMoveOn(services, req, res);
  if (!context.loginForm) return;
  if (isExactlyLoginPage(req, services.addresses)) context.exempt(req);
  markPrivate(res);
  beforeHeaders(res, () => allowFormAction(res, new URL(services.settings.luminateUrl).origin));
  next();
}

/** The form to show, or nothing if the visitor needs none and has been sent on. */
async function formOrMoveOn(
  services: Uses,
  req: Request,
  res: Response,
): Promise<LoginForm | undefined> {
  const { addresses, languages, states, sessionCookie, askedCookie } = services;
  const state = states.open(req);
  // A bookmarked login page has no usable state, and works all the same.
  const trip =
    state?.purpose === 'login'
      ? state
      : newTrip(
          'login',
          destinationOf(queryValue(req, 'returnTo'), addresses),
          languages.chooseOnOwnRoute(req).locale,
        );

  if ((await sessionCookie.check(req)).status === 'signed-in') {
    travel(services, req, res, ended(trip));
    return undefined;
  }
  // Luminate's logout is finished first, or its "remember me" could outlive the next person's visit.
  if (trip !== state && askedCookie.isLoggedOut(req) && askedCookie.mayRetryLogout(req)) {
    beginTrip(services, req, res, trip);
    return undefined;
  }
  failIfDownload(req, res);
  return formFor(services, req, res, trip);
}

function formFor(services: TravelServices, req: Request, res: Response, trip: Trip): LoginForm {
  const { settings, languages } = services;
  const { text, locale } = languages.of(trip.locale);
  const { refusal } = trip;
  return {
    ...identityCall(services, req, res, sendingPassword(trip)),
    error: refusal && (isWrongPassword(refusal) ? text.wrongPassword : text.accountRefused),
    errorCode: refusal,
    passwordHelpUrl: passwordHelpUrl(settings, locale),
    registerUrl: registerUrlFor(services, trip),
    locale,
  };
}

/** Luminate's registration page sends back no identity, so a new trip follows it. */
function registerUrlFor(services: TravelServices, trip: Trip): string | undefined {
  const { settings } = services;
  if (settings.registration !== true) return settings.registration || undefined;
  const nextUrl = startUrl(services, newTrip('login', trip, trip.locale));
  return registrationUrl(settings, nextUrl, trip.locale);
}
