import type { NextFunction, Request, Response } from 'express';
import onHeaders from 'on-headers';
import { passwordHelpUrl } from '../../luminate/requests';
import type { LoginForm } from '../context';
import { markPrivate } from '../http/caching';
import { queryValue } from '../http/request-input';
import { redirect } from '../http/respond';
import { sendPage } from '../pages/layout';
import { loginPage } from '../pages/login';
import type { RequestContext } from '../request-context';
import type { Services } from '../services';
import { destinationOf } from '../trip/return-path';
import { callReturningHere, travel, type TravelServices } from '../trip/travel';
import { ended, newTrip, sendingPassword } from '../trip/trip';

type Uses = TravelServices & Pick<Services, 'sessionCookie'>;

const WRONG_PASSWORD = 'That user name and password do not match. Please try again.';

export async function builtInLoginPage(services: Uses, req: Request, res: Response): Promise<void> {
  // An app that chose another login page should not offer this one too.
  if (services.settings.loginPage) return redirect(res, services.addresses.url('login'));
  const form = await formOrMoveOn(services, req, res);
  if (form) sendPage(res, loginPage(services, form));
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
  markPrivate(res);
  onHeaders(res, () => allowFormAction(res, new URL(services.settings.luminateUrl).origin));
  next();
}

/** The form to show, or nothing if the visitor needs none and has been sent on. */
async function formOrMoveOn(
  services: Uses,
  req: Request,
  res: Response,
): Promise<LoginForm | undefined> {
  const { settings, addresses, states, sessionCookie } = services;
  const state = states.open(req);
  // A bookmarked login page has no usable state, and works all the same.
  const trip =
    state?.purpose === 'login'
      ? state
      : newTrip('login', destinationOf(queryValue(req, 'returnTo'), addresses));

  if ((await sessionCookie.check(req)).status === 'signed-in') {
    travel(services, req, res, ended(trip));
    return undefined;
  }
  return {
    ...callReturningHere(services, req, res, sendingPassword(trip)),
    error: trip.step === 'password-refused' ? WRONG_PASSWORD : undefined,
    passwordHelpUrl: passwordHelpUrl(settings),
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
