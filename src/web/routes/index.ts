import type { NextFunction, Request, Response } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import type { RouteName } from '../http/addresses';
import { isSameOrigin } from '../http/request-kind';
import { sendError, sendJsonError } from '../http/send-error';
import type { Services } from '../services';
import { callback } from './callback';
import { builtInLoginPage } from './login-page';
import { confirmLogout, loggedOut, logout } from './logout';
import { clientScript, session, verify } from './script-api';
import { login, start } from './start';

type Handler = (
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
) => void | Promise<void>;

// The callback takes no HEAD: a link checker must not spend a proof.
const HANDLERS: Record<RouteName, Partial<Record<string, Handler>>> = {
  login: { GET: login },
  start: { GET: start },
  password: { GET: builtInLoginPage },
  callback: { GET: callback },
  logout: { GET: confirmLogout, HEAD: confirmLogout, POST: logout },
  'logged-out': { GET: loggedOut },
  verify: { POST: verify },
  session: { GET: session, HEAD: session },
  'client.js': { GET: clientScript, HEAD: clientScript },
};

export async function serveRoute(
  services: Services,
  route: RouteName,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { addresses, reporter } = services;
  res.setHeader('Referrer-Policy', 'no-referrer');
  try {
    await handlerFor(route, req, res, addresses.origin)(services, req, res, next);
  } catch (thrown) {
    const error = asSsoError(thrown);
    reporter.error(error);
    if (route === 'verify' || route === 'session') return sendJsonError(res, error);
    const retryUrl = addresses.url(route === 'logout' ? 'logout' : 'login');
    await sendError(services, req, res, next, { error, retryUrl });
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
