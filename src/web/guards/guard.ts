import type { RequestHandler } from 'express';
import { LuminateSsoError } from '../../errors';
import type { Session } from '../../session/format';
import { beginTrip } from '../journey';
import { isNavigation } from '../request-kind';
import { markPrivate } from '../respond';
import type { Exchange } from '../exchange';
import { writeSessionCookie } from '../session-cookie';
import type { Site } from '../site';
import { Visit } from '../visit';

type Decide = (exchange: Exchange, visit: Visit) => void | Promise<void>;

/** Middleware that hands `decide` the visit that `app.use(sso)` began. */
export function guard(site: Site, decide: Decide): RequestHandler {
  return (req, res, next) => {
    const visit = Visit.resume(site, req, res);
    if (!visit) {
      return next(
        new LuminateSsoError('not_mounted', 'Add app.use(sso) before the routes that sso guards.'),
      );
    }
    // The site's own login page may lie inside a guarded area.
    if (visit.loginForm) return next();
    const decided = decide({ site, req, res, next }, visit);
    if (decided) decided.catch(next);
  };
}

export function admit({ res, next }: Exchange, visit: Visit, session: Session): void {
  markPrivate(res);
  visit.renewIfDue(res, session);
  next();
}

export function leftForRecheck(exchange: Exchange, session: Session): boolean {
  const { site, req, res } = exchange;
  if (!site.revalidation?.isRedirectDue(session, Date.now()) || !isNavigation(req)) return false;
  const trip = site.trips.exactlyBackTo('recheck', req);
  if (!trip) return false;
  // Marked now, so that nobody is locked out if Luminate never answers.
  site.revalidation.markChecked(session);
  writeSessionCookie(site, res, session);
  beginTrip(exchange, trip);
  return true;
}
