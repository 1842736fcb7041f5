import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import type { Session } from '../../session/format';
import { RequestContext } from './request-context';
import type { Services } from '../services';
import { exactlyThisPage } from '../trip/return-path';
import { beginTrip } from '../trip/travel';
import { newTrip, type Destination } from '../trip/trip';

type Decide = (
  context: RequestContext,
  req: Request,
  res: Response,
  next: NextFunction,
) => void | Promise<void>;

/**
 * Makes a guard's middleware. It finds the context that `app.use(sso)` made, and passes it to
 * `decide`.
 */
export function guard(services: Services, decide: Decide): RequestHandler {
  return (req, res, next) => {
    const context = RequestContext.resume(services, req, res);
    if (!context) {
      return next(
        new LuminateSsoError('not_mounted', 'Add app.use(sso) before the routes that sso guards.'),
      );
    }
    if (context.isExempt(req)) return next();
    // `decide` may end in `return next()`, and outside Express that can give any value, not only a
    // promise.
    const pending = decide(context, req, res, next) as Partial<Promise<void>> | undefined;
    void pending?.catch?.(next);
  };
}

/** The page to come back to, if the session is due for a re-check by trip and this request can make one. */
export function pageToRecheck(
  { revalidation, kindOf, addresses }: Services,
  req: Request,
  session: Session,
): Destination | undefined {
  const isDue = revalidation?.isRedirectDue(session, Date.now()) && kindOf(req) === 'page';
  return isDue ? exactlyThisPage(req, addresses) : undefined;
}

export function leaveForRecheck(
  services: Services,
  req: Request,
  res: Response,
  session: Session,
  page: Destination,
): void {
  const { revalidation, sessionCookie, languages } = services;
  // The re-check is counted as done before it is, so that nobody is locked out if Luminate never
  // answers.
  revalidation?.noteChecked(session);
  sessionCookie.write(res, session);
  beginTrip(services, req, res, newTrip('recheck', page, languages.choose(req).locale));
}
