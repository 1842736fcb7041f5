import type { NextFunction, Request, Response } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import { libraryOf } from '../fragments/library';
import type { RouteName } from '../http/addresses';
import { originNamedBy } from '../http/origin';
import { queryValue, rawQuery } from '../http/request-target';
import { sendError, sendJsonError } from '../pages/send-error';
import type { Services } from '../services';
import { callback } from './callback';
import { sendClientScript } from './client-script';
import { login, loginForForm } from './login';
import { builtInLoginPage } from './login-page';
import { confirmLogout, loggedOut, logout } from './logout';
import { session, verify } from './script-api';
import { start } from './start';

type Handler = (
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
) => void | Promise<void>;

const read = (handler: Handler) => ({ GET: handler, HEAD: handler });

/**
 * Wraps the handler of a page that the browser itself must load, and that htmx must not put inside
 * another.
 */
const page = (route: RouteName, handler: Handler) =>
  read((services, req, res, next) => {
    const library = libraryOf(req);
    if (!library?.replacePage) return handler(services, req, res, next);
    return library.replacePage(
      services,
      req,
      res,
      `${services.addresses.url(route)}?${rawQuery(req)}`,
    );
  });

/** Wraps a handler whose failure ends an attempt to sign in, though no trip is under way. */
const attempt =
  (handler: Handler): Handler =>
  async (services, req, res, next) => {
    try {
      await handler(services, req, res, next);
    } catch (thrown) {
      const error = asSsoError(thrown);
      // After an unconfirmed sign-out, `watch()` gets this at every look. Nobody has tried to sign in.
      if (error.code !== 'logged_out') services.signInLog?.stopped(req, res, error);
      throw error;
    }
  };

// The sign-in for an unsent form shares `/auth/login`, since a new route could hide one of the
// app's own paths below `/auth`.
const eitherLogin: Handler = (services, req, ...rest) =>
  (queryValue(req, 'for') === 'form' ? loginForForm : login)(services, req, ...rest);

// The callback takes no HEAD, so that a link checker cannot use up an identity proof.
const HANDLERS: Record<RouteName, Partial<Record<string, Handler>>> = {
  login: page('login', attempt(eitherLogin)),
  start: page('start', start),
  password: page('password', builtInLoginPage),
  callback: { GET: callback },
  logout: { ...page('logout', confirmLogout), POST: logout },
  'logged-out': read(loggedOut),
  verify: { POST: attempt(verify) },
  session: read(session),
  'client.js': read(sendClientScript),
};

export async function serveRoute(
  services: Services,
  route: RouteName,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { addresses, languages, reporter } = services;
  res.setHeader('Referrer-Policy', 'no-referrer');
  try {
    await handlerFor(services, route, req, res)(services, req, res, next);
  } catch (thrown) {
    const error = asSsoError(thrown);
    reporter.error(error);
    const language = languages.chooseOnOwnRoute(req);
    if (route === 'verify' || route === 'session') return sendJsonError(res, { error, language });
    const isSignOut = route === 'logout';
    const query = { for: queryValue(req, 'for'), locale: language.locale };
    const retryUrl = addresses.url(isSignOut ? route : 'login', query);
    const failure = { error, language, retryUrl };
    // A sign-out that has failed must not go unnoticed, even if the library cannot show our page.
    const library = libraryOf(req);
    if (isSignOut && library?.replacePage) return library.loadPage(req, res, retryUrl, failure);
    await sendError(services, req, res, next, failure);
  }
}

function handlerFor(
  { addresses: { origin }, kindOf, senderOf }: Services,
  route: RouteName,
  req: Request,
  res: Response,
): Handler {
  const handler = HANDLERS[route][req.method];
  if (!handler) {
    const allowed = Object.keys(HANDLERS[route]).join(', ');
    res.setHeader('Allow', allowed);
    throw new LuminateSsoError('method_not_allowed', `The ${route} route takes only ${allowed}.`);
  }
  if (req.method !== 'POST') return handler;
  const sender = senderOf(req);
  if (sender === 'foreign' || sender === 'hidden') {
    // It may be the app's own Sign out form. The question is safe to show, and its form names its
    // origin.
    const mayBeOwnForm = sender === 'hidden' && kindOf(req) === 'frame-or-foreign-form';
    if (route === 'logout' && mayBeOwnForm) return confirmLogout;
    throw new LuminateSsoError(
      'cross_origin',
      `A POST to the ${route} route came from ${originNamedBy(req)}, and only ${origin} may send one. If it was your own page, check baseUrl, and whether a proxy rewrites Origin.`,
    );
  }
  return handler;
}
