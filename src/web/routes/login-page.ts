import type { NextFunction, Request, Response } from 'express';
import { LIMITS } from '../../limits';
import { isWrongPassword } from '../../luminate/error-codes';
import { passwordHelpUrl, registrationUrl } from '../../luminate/requests';
import type { LoginForm } from '../../request-types';
import { isExactlyLoginPage } from '../http/routing';
import { nextAfterWait } from '../http/after-wait';
import { allowFormAction } from '../http/app-policy';
import { beforeHeaders } from '../http/before-headers';
import { makePrivate } from '../http/caching';
import { queryValue } from '../http/request-target';
import { redirect } from '../http/respond';
import { sendPage } from '../pages/layout';
import { loginPage } from '../pages/login';
import type { RequestContext } from '../guards/request-context';
import type { Services } from '../services';
import { identityCall } from '../trip/calls';
import { leaveFromPage } from '../trip/page-left';
import { destinationOf } from '../trip/return-path';
import { beginTrip, failIfDownload, startUrl, travel } from '../trip/travel';
import { atStep, endsOnAnySession, forPassword, newTrip, type Trip } from '../trip/trip';

export async function builtInLoginPage(
  services: Services,
  req: Request,
  res: Response,
): Promise<void> {
  const { settings, addresses, languages, states, logoutMark } = services;
  // An app that has chosen another login page does not offer ours too. There is one exception:
  // while a sign-out is unconfirmed, Luminate's hosted page might ask for no password, so ours
  // stands in.
  const standsIn = settings.loginPage === 'hosted' && logoutMark.read(req).state !== 'lifted';
  if (settings.loginPage && !standsIn) {
    // Another tab may just have confirmed the sign-out. The trip then starts over, to the same end.
    const state = states.open(req);
    if (state?.purpose === 'login') return travel(services, req, res, atStep('starting', state));
    return redirect(res, addresses.url('login'));
  }
  const trip = await tripOrMoveOn(services, req, res);
  if (!trip) return;
  const language = languages.of(trip.locale);
  const others = languages.otherThan(language).map((other) => ({
    language: other,
    url: addresses.path('password', { ...states.toQuery(trip), locale: other.locale }),
  }));
  const { trip: sent, status } = leaveFromPage(addresses, forPassword('password-sent', trip));
  const form = formFor(services, req, res, trip, sent);
  const sessionUrl = addresses.path('session');
  const onwardUrl = startUrl(services, newTrip('login', trip, trip.locale));
  const reference = services.signInLog?.referenceFor(req, res, trip.reference);
  sendPage(
    req,
    res,
    loginPage(language, form, { reference, others, status, sessionUrl, onwardUrl }),
  );
}

/** Puts the login form into `req.luminate`, and lets the app's own handler draw the page. */
export async function ownLoginPage(
  services: Services,
  context: RequestContext,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const trip = await tripOrMoveOn(services, req, res);
  if (!trip) return;
  context.loginForm = formFor(services, req, res, trip);
  services.signInLog?.referenceFor(req, res, trip.reference);
  if (isExactlyLoginPage(req, services.addresses)) context.exempt(req);
  makePrivate(res);
  const { origin } = new URL(services.settings.luminateUrl);
  beforeHeaders(res, { listener: () => allowFormAction(res, origin) });
  nextAfterWait(req, res, next);
}

/** The trip to show a form for, or nothing if the visitor needs none and has been sent on. */
async function tripOrMoveOn(
  services: Services,
  req: Request,
  res: Response,
): Promise<Trip | undefined> {
  const trip = tripOnLoginPage(services, req);
  // If the store is down, the form is shown anyway. The outage may be over by the time that the
  // password is typed.
  const session = () => services.sessionCookie.strictSession(req).catch(() => undefined);
  if (endsOnAnySession(trip) && (await session())) {
    travel(services, req, res, atStep('ended', trip));
  } else if (trip.step === 'starting') {
    beginTrip(services, req, res, trip);
  } else {
    failIfDownload(services, req, res);
    return trip;
  }
  return undefined;
}

/**
 * The trip that a request for the login page belongs to. A bookmark or a plain link brings an old
 * state or none, and then a new trip begins.
 */
function tripOnLoginPage(services: Services, req: Request): Trip {
  const { addresses, languages, states, logoutMark } = services;
  const state = states.open(req);
  const isLogin = state?.purpose === 'login';
  const language = languages.choose(req, queryValue(req, 'locale') ?? state?.locale);
  const { locale } = language;
  if (isLogin && !hasOldRefusal(services, req, state)) {
    if (Date.now() <= state.expiresAt) return atStep('login-page', { ...state, locale });
    // The state has expired, and the visitor may have logged in at Luminate since, so it is asked
    // again. That counts as a restart, so that a wrong clock cannot cause a loop.
    const trip = { ...newTrip('login', state, locale), restarts: state.restarts + 1 };
    return trip.restarts > LIMITS.restarts ? atStep('login-page', trip) : trip;
  }
  const destination = isLogin
    ? state
    : destinationOf(queryValue(req, 'returnTo'), addresses, language);
  const trip = newTrip('login', destination, locale);
  // If Luminate has not confirmed this browser's sign-out, the trip goes there first and tries its
  // logout again. Otherwise the last person's "remember me" cookie could log them back in later.
  return logoutMark.read(req).state === 'unconfirmed' ? trip : atStep('login-page', trip);
}

/** Back has led to the page of a wrong password, and somebody has signed in or out since. */
function hasOldRefusal({ browserCookie }: Services, req: Request, trip: Trip): boolean {
  return (
    trip.refusedAfter !== undefined &&
    ![0, trip.refusedAfter].includes(browserCookie.lastChange(req))
  );
}

/** `sent` is the trip as it goes on when the form is sent. */
function formFor(
  services: Services,
  req: Request,
  res: Response,
  trip: Trip,
  sent = forPassword('password-sent', trip),
): LoginForm {
  const { settings, languages } = services;
  const { text, locale } = languages.of(trip.locale);
  const { refusal } = trip;
  return {
    ...identityCall(services, req, res, sent),
    error: refusal && (isWrongPassword(refusal) ? text.wrongPassword : text.accountRefused),
    errorCode: refusal,
    passwordHelpUrl: passwordHelpUrl(settings, locale),
    registerUrl: registerUrlFor(services, req, trip),
    locale,
  };
}

/** Luminate's registration page sends back no identity, so a new trip follows it. */
function registerUrlFor(services: Services, req: Request, trip: Trip): string | undefined {
  const { settings, logoutMark } = services;
  const { registration, luminateUrl } = settings;
  const url =
    registration === true
      ? registrationUrl(settings, startUrl(services, forPassword('starting', trip)), trip.locale)
      : registration || undefined;
  // To a browser that is still logged in, Luminate shows the person's profile, and lets it be changed.
  const isAtLuminate = url?.startsWith(`${new URL(luminateUrl).origin}/`);
  return isAtLuminate && logoutMark.read(req).state !== 'lifted' ? undefined : url;
}
