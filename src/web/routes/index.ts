import { asSsoError, LuminateSsoError } from '../../errors';
import type { RouteName } from '../addresses';
import type { Exchange } from '../exchange';
import { isSameOrigin } from '../request-kind';
import { sendError, sendJsonError } from '../send-error';
import { callback } from './callback';
import { builtInLoginPage } from './login-page';
import { confirmLogout, loggedOut, logout } from './logout';
import { clientScript, session, verify } from './script-api';
import { login, start } from './start';

type Handler = (exchange: Exchange) => void | Promise<void>;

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

export async function serveRoute(exchange: Exchange, route: RouteName): Promise<void> {
  const { site, res } = exchange;
  res.setHeader('Referrer-Policy', 'no-referrer');
  try {
    await handlerFor(exchange, route)(exchange);
  } catch (thrown) {
    const error = asSsoError(thrown);
    site.reporter.error(error);
    if (route === 'verify' || route === 'session') return sendJsonError(res, error);
    await sendError(exchange, error, site.addresses.url(route === 'logout' ? 'logout' : 'login'));
  }
}

function handlerFor({ site, req, res }: Exchange, route: RouteName): Handler {
  const handler = HANDLERS[route][req.method];
  if (!handler) {
    const allowed = Object.keys(HANDLERS[route]).join(', ');
    res.setHeader('Allow', allowed);
    throw new LuminateSsoError('method_not_allowed', `The ${route} route takes only ${allowed}.`);
  }
  if (req.method === 'POST' && !isSameOrigin(req, site.addresses.origin)) {
    throw new LuminateSsoError(
      'cross_origin',
      `A POST to the ${route} route did not come from ${site.addresses.origin}. If it was your own page, check baseUrl.`,
    );
  }
  return handler;
}
