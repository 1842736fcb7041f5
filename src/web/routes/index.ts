import type { NextFunction, Request, Response } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import type { RouteName } from '../http/addresses';
import { rawQuery } from '../http/request-input';
import { isHtmx, isRead, isSameOrigin } from '../http/request-kind';
import { sendError, sendJsonError } from '../http/send-error';
import type { Services } from '../services';
import { callback } from './callback';
import { answerHtmx, login } from './login';
import { builtInLoginPage } from './login-page';
import { confirmLogout, loggedOut, logout } from './logout';
import { clientScript, session, verify } from './script-api';
import { start } from './start';

type Handler = (
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
) => void | Promise<void>;

const read = (handler: Handler) => ({ GET: handler, HEAD: handler });

// The callback takes no HEAD: a link checker must not spend a proof.
const HANDLERS: Record<RouteName, Partial<Record<string, Handler>>> = {
  login: read(login),
  start: read(start),
  password: read(builtInLoginPage),
  callback: { GET: callback },
  logout: { ...read(confirmLogout), POST: logout },
  'logged-out': read(loggedOut),
  verify: { POST: verify },
  session: read(session),
  'client.js': read(clientScript),
};

const PAGE_ROUTES: readonly RouteName[] = ['login', 'start', 'password', 'logout'];

export async function serveRoute(
  services: Services,
  route: RouteName,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { addresses, languages, reporter } = services;
  res.setHeader('Referrer-Policy', 'no-referrer');
  if (isHtmx(req) && isRead(req) && PAGE_ROUTES.includes(route)) {
    return answerHtmx(services, req, res, `${addresses.url(route)}?${rawQuery(req)}`);
  }
  try {
    await handlerFor(route, req, res, addresses.origin)(services, req, res, next);
  } catch (thrown) {
    const error = asSsoError(thrown);
    reporter.error(error);
    const language = languages.chooseOnOwnRoute(req);
    if (route === 'verify' || route === 'session') return sendJsonError(res, { error, language });
    const retryUrl = addresses.url(route === 'logout' ? route : 'login', {
      locale: language.locale,
    });
    // htmx shows no error, and a logout that has failed must not go unnoticed.
    if (route === 'logout' && isHtmx(req)) res.setHeader('HX-Redirect', retryUrl);
    await sendError(services, req, res, next, {
      error,
      language,
      retryUrl,
      isSignOut: route === 'logout',
    });
  }
}

function handlerFor(route: RouteName, req: Request, res: Response, origin: string): Handler {
  const handler = HANDLERS[route][req.method];
  if (!handler) {
    const allowed = Object.keys(HANDLERS[route]).join(', ');
    res.setHeader('Allow', allowed);
    throw new LuminateSsoError('method_not_allowed', `The ${route} route takes only ${allowed}.`);
  }
  if (req.method === 'POST' && !isSameOrigin(req, origin)) {
    throw new LuminateSsoError(
      'cross_origin',
      `A POST to the ${route} route did not come from ${origin}. If it was your own page, check baseUrl.`,
    );
  }
  return handler;
}
