// How a guard says no, to each kind of request.
import type { NextFunction, Request, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import * as kind from '../http/request-kind';
import { sendBody } from '../http/respond';
import { sendError, sendJsonError, setErrorStatus, type Failure } from '../http/send-error';
import { html } from '../pages/html';
import { sendPage } from '../pages/layout';
import { handOverPage } from '../pages/relay';
import { unsentFormNotice } from '../pages/unsent-form';
import type { Services } from '../services';
import { pageAround, thisPage } from '../trip/return-path';
import { beginTrip, startUrl } from '../trip/travel';
import { newTrip } from '../trip/trip';

const LOGIN_REQUIRED = new LuminateSsoError('login_required', 'The visitor is not signed in.');

/** Sends an anonymous visitor to sign in, or tells them how to if this request cannot go there. */
export function askToSignIn(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): void {
  if (!kind.isNavigation(req)) return refuse(services, req, res, next, LOGIN_REQUIRED);
  const { locale } = services.languages.choose(req);
  beginTrip(services, req, res, newTrip('login', thisPage(req, services.addresses), locale));
}

export function refuse(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
  error: LuminateSsoError,
): void {
  if (res.headersSent) return;
  const { addresses, languages } = services;
  const language = languages.choose(req);
  const failure: Failure = {
    error,
    language,
    retryUrl: retryUrlFor(services, req, error, language.locale),
    // Signing in or waiting can help, where sending a form again would not get anybody into a group.
    keptForm:
      error.status !== 403 && kind.isOwnForm(req, addresses.origin)
        ? { author: authorOf(services, req) }
        : undefined,
  };

  if (kind.isHtmx(req)) return refuseHtmx(services, req, res, failure);
  if (kind.isTurboForm(req)) return refuseTurboForm(services, res, failure);
  if (error === LOGIN_REQUIRED) {
    if (!kind.isReadByPerson(req)) return sendJsonError(res, failure);
    if (kind.isRead(req) && kind.isHtmlFetch(req)) {
      setErrorStatus(res, error);
      return sendPage(
        services,
        req,
        res,
        handOverPage(language, reloadUrl(services, req, failure)),
      );
    }
  }
  sendError(services, req, res, next, failure).catch(next);
}

/** A trip has ended on the app's login page, which is not exempt. Another trip would only loop. */
export function refuseLoginPage(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): void {
  services.reporter.warnOnce(
    'login_page_guarded',
    'A guard could not tell that a request was for loginPage. Put that route before the guard.',
  );
  const failure = { error: LOGIN_REQUIRED, language: services.languages.choose(req) };
  sendError(services, req, res, next, failure).catch(next);
}

/** Whoever is in the expired cookie. With none, it is anybody's unless somebody has signed out here. */
function authorOf({ sessionCookie, logoutMark }: Services, req: Request): string {
  const [session] = sessionCookie.unsealAll(req);
  return session?.user.consId ?? (logoutMark.read(req).logoutId ? '' : '*');
}

function retryUrlFor(
  { addresses }: Pick<Services, 'addresses'>,
  req: Request,
  error: LuminateSsoError,
  locale: string | undefined,
): string | undefined {
  if (error !== LOGIN_REQUIRED) return kind.isRead(req) ? '' : undefined;
  // The place to come back to is the page that made the request, not an API route or a form's target.
  return addresses.url('login', { returnTo: pageAround(req, addresses)?.returnTo, locale });
}

/** Has the browser itself load the page that a script asked for, signing in first if need be. */
function reloadUrl(services: Services, req: Request, { language }: Failure): string {
  const { addresses } = services;
  const around = kind.isForPartOfPage(req) ? pageAround(req, addresses) : undefined;
  return startUrl(services, newTrip('login', around ?? thisPage(req, addresses), language.locale));
}

/** htmx shows no error page, but obeys these headers whatever the status. */
function refuseHtmx(services: Services, req: Request, res: Response, failure: Failure): void {
  const { error, language } = failure;
  if (!kind.isRead(req)) {
    // Leaving the page would lose what the visitor wrote, so htmx fetches a notice to lay over it.
    const path = services.addresses.path('login', { notice: error.code, locale: language.locale });
    const swap = { path, target: 'body', swap: 'beforeend', push: 'false' };
    res.setHeader('HX-Location', JSON.stringify(swap));
  } else if (error === LOGIN_REQUIRED || !kind.isForPartOfPage(req)) {
    res.setHeader('HX-Redirect', reloadUrl(services, req, failure));
  }
  sendJsonError(res, failure);
}

/** Turbo would put a page in the form's place. A stream adds to the page instead. */
function refuseTurboForm(
  { addresses }: Pick<Services, 'addresses'>,
  res: Response,
  { error, language }: Failure,
): void {
  const notice = unsentFormNotice(language, addresses, error.code);
  const stream = html`<turbo-stream action="append" targets="body">
    <template>${notice}</template>
  </turbo-stream>`;
  setErrorStatus(res, error);
  sendBody(res, 'text/vnd.turbo-stream.html', stream.text);
}
