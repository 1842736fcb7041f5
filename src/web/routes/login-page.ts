import type { Response } from 'express';
import onHeaders from 'on-headers';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { hostedLoginUrl, passwordHelpUrl } from '../../luminate/requests';
import { isSession } from '../../session/standing';
import { withQuery } from '../addresses';
import type { LoginForm } from '../context';
import type { Exchange } from '../exchange';
import { callReturningHere, endTrip } from '../journey';
import { sendPage } from '../pages/layout';
import { loginPage } from '../pages/login';
import { queryValue } from '../request-input';
import { markPrivate, redirect } from '../respond';
import { identify } from '../session-cookie';
import type { Trip } from '../trip';
import type { Visit } from '../visit';

const WRONG_PASSWORD = 'That user name and password do not match. Please try again.';

export function goToLoginPage({ site, res }: Exchange, trip: Trip): void {
  const { settings, addresses, trips } = site;
  if (settings.loginPage !== 'hosted') {
    const page = addresses.ownLoginPage ?? addresses.path('password');
    return redirect(res, addresses.origin + withQuery(page, trips.toQuery(trip)));
  }

  // Luminate's page sends back no identity, so it returns to another loginTest.
  const hostedLogins = (trip.hostedLogins ?? 0) + 1;
  if (hostedLogins > LIMITS.restarts) {
    throw new LuminateSsoError(
      'login_not_recognised',
      "loginTest says 'not logged in' straight after Luminate's own login page. Its cookies may " +
        "not travel with a cross-site POST: try loginTestMethod: 'GET'.",
    );
  }
  const query = trips.toQuery({ ...trip, hostedLogins, restarts: 0 });
  redirect(res, hostedLoginUrl(settings, addresses.url('start', query)));
}

export async function builtInLoginPage(exchange: Exchange): Promise<void> {
  const { site, req, res } = exchange;
  // A site that chose another login page should not offer this one too.
  if (site.settings.loginPage) return redirect(res, site.addresses.url('login'));
  const trip = tripOf(exchange);
  if (isSession(await identify(site, req))) endTrip(exchange, trip);
  else sendPage(res, loginPage(site, formFor(exchange, trip)));
}

/** Hands the form to the app's own handler for the page. */
export async function ownLoginPage(exchange: Exchange, visit: Visit): Promise<void> {
  const { site, req, res, next } = exchange;
  const trip = tripOf(exchange);
  if (isSession(await identify(site, req))) return endTrip(exchange, trip);
  visit.loginForm = formFor(exchange, trip);
  markPrivate(res);
  onHeaders(res, () => allowFormAction(res, new URL(site.settings.luminateUrl).origin));
  next();
}

/** A bookmarked login page has no usable state, and works all the same. */
function tripOf({ site, req }: Exchange): Trip {
  const trip = site.trips.open(req);
  return trip?.purpose === 'login' ? trip : site.trips.to('login', queryValue(req, 'returnTo'));
}

function formFor(exchange: Exchange, { returnTo, password }: Trip): LoginForm {
  const trip: Trip = { purpose: 'login', returnTo, restarts: 0, password: 'sent' };
  return {
    ...callReturningHere(exchange, 'login', trip),
    error: password === 'wrong' ? WRONG_PASSWORD : undefined,
    passwordHelpUrl: passwordHelpUrl(exchange.site.settings),
  };
}

/** helmet's `form-action 'self'` would stop the form without a word. */
function allowFormAction(res: Response, origin: string): void {
  const policy = res.getHeader('Content-Security-Policy');
  if (policy === undefined) return;
  res.setHeader(
    'Content-Security-Policy',
    String(policy).replace(/form-action\s+'self'/gi, `$& ${origin}`),
  );
}
