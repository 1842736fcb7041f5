import type { RequestHandler } from 'express';
import { nextAfterWait } from './http/after-wait';
import { routedTarget } from './http/request-target';
import { isRead } from './http/request-kind';
import { redirect } from './http/respond';
import { reachesLoginPageOtherwise } from './http/routing';
import { settleShape } from './http/settle-shape';
import { RequestContext } from './guards/request-context';
import { admitSpelling, redirectOrRefuse } from './guards/spelling';
import { serveRoute } from './routes/route-table';
import { ownLoginPage } from './routes/login-page';
import type { Services } from './services';

/**
 * What `app.use(sso)` runs. It turns away a path that is not plain, serves our own routes, and sets
 * `req.luminate` on all others.
 */
export function handleRequests(services: Services): RequestHandler {
  return (req, res, next) => {
    settleShape(req);
    settleShape(res);
    const context = new RequestContext(services, req, res);
    if (!admitSpelling(services, req)) {
      return void redirectOrRefuse(services, req, res, next).catch(next);
    }

    const { addresses } = services;
    const url = routedTarget(req);
    const route = addresses.routeOf(url, req.baseUrl);
    if (route === 'own-login-page') {
      if (isRead(req)) return void ownLoginPage(services, context, req, res, next).catch(next);
    } else if (route) {
      return void serveRoute(services, route, req, res, next).catch(next);
    } else if (reachesLoginPageOtherwise(req, url, addresses) && isRead(req)) {
      const query = url.replace(/^[^?]*/, '');
      return redirect(res, addresses.origin + addresses.loginPagePath + query);
    }

    context.beginCheck(req);
    if (context.check.status !== 'unchecked') return next();
    if (!services.store.isDown) {
      return void context.finishCheck().then(() => nextAfterWait(req, res, next), next);
    }
    // A public page should not wait for a store that is down, so the session is left unchecked.
    // `requireLogin` finishes the check itself. The other two guards serve the page with no user.
    services.store.probe();
    next();
  };
}
