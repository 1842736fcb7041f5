import type { RequestHandler } from 'express';
import { serveRoute } from './routes';
import { ownLoginPage } from './routes/login-page';
import { identify } from './session-cookie';
import { settleShape } from './settle-shape';
import type { Site } from './site';
import { Visit } from './visit';

/** What `app.use(sso)` runs. With a known cookie and the memory store, it never waits. */
export function handleRequests(site: Site): RequestHandler {
  return function luminateSso(req, res, next) {
    settleShape(req);
    settleShape(res);
    const visit = new Visit(site, req, res);

    const route = site.addresses.routeOf(req.url);
    if (route === 'own-login-page') {
      if (req.method === 'GET' || req.method === 'HEAD') {
        return void ownLoginPage({ site, req, res, next }, visit).catch(next);
      }
    } else if (route) {
      return void serveRoute({ site, req, res, next }, route).catch(next);
    }

    const standing = identify(site, req);
    if (!(standing instanceof Promise)) {
      visit.settle(standing);
      next();
    } else if (site.store.isFailing) {
      // Public pages should not wait for a store that has just failed.
      visit.defer(standing);
      next();
    } else {
      standing.then((settled) => {
        visit.settle(settled);
        next();
      }, next);
    }
  };
}
