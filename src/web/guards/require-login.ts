import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import { checkOptions } from '../../options/check';
import { requireOptions } from '../../options/guards';
import type { Session } from '../../session/format';
import { nextAfterWait } from '../http/after-wait';
import { queryValue, spellAsExpressReads } from '../http/request-target';
import { sendError } from '../pages/send-error';
import type { Services } from '../services';
import { guard, leaveForRecheck, pageToRecheck } from './guard';
import { isWithinAny } from './paths';
import { LOGIN_REQUIRED, refuse } from './refuse';
import type { RequestContext } from './request-context';
import { checkOf, type Objection } from './rules';

export function requireLogin(services: Services, options: unknown): RequestHandler {
  const { paths, ...rules } = checkOptions('requireLogin', requireOptions, options);
  if ((rules.groups ?? rules.groupsMaxAgeSeconds) && !services.profiles) {
    throw new LuminateSsoError(
      'invalid_options',
      'requireLogin({ groups }) needs the server API, and so does groupsMaxAgeSeconds: pass the serverApi option to luminateSso().',
    );
  }

  const objectionTo = checkOf(services, rules);

  // This function is not async, so that a session that is known to be good passes without a
  // promise.
  function decide(
    context: RequestContext,
    req: Request,
    res: Response,
    next: NextFunction,
    hasWaited = false,
  ): void | Promise<void> {
    const { check } = context;
    switch (check.status) {
      case 'unchecked':
        return context.finishCheck().then(() => decide(context, req, res, next, true));
      case 'unavailable':
        return refuse(services, req, res, next, check.error);
      case 'anonymous':
        if (context.loginForm && queryValue(req, 'state')) {
          return refuseLoginPage(services, req, res, next);
        }
        return refuse(services, req, res, next, LOGIN_REQUIRED, { foreign: check.foreign });
    }
    const { session } = check;
    const page = pageToRecheck(services, req, session);
    if (page) return leaveForRecheck(services, req, res, session, page);
    context.serveSignedIn(res, session);
    const objection = objectionTo(context, req, session);
    if (!objection) return hasWaited ? nextAfterWait(req, res, next) : next();
    return hearObjection(context, req, res, next, { session, objection });
  }

  // This awaits, and does not use `Promise.resolve().then()`. An app may have made Bluebird the
  // global `Promise`, whose callbacks can run in another request's `AsyncLocalStorage` context.
  async function hearObjection(
    context: RequestContext,
    req: Request,
    res: Response,
    next: NextFunction,
    { session, objection }: { session: Session; objection: Objection },
  ): Promise<void> {
    let error;
    try {
      error = await objection;
    } catch (thrown) {
      services.signInLog?.allowThrew(req, res, thrown, session.user.consId);
      throw thrown;
    }
    if (!error) return nextAfterWait(req, res, next);
    if (error === LOGIN_REQUIRED) {
      context.noteSessionEnded();
      return refuse(services, req, res, next, error);
    }
    services.reporter.error(error);
    services.signInLog?.stopped(req, res, error, session.user.consId);
    return refuse(services, req, res, next, error, { user: context.trueUser(session) });
  }

  const handler = guard(services, decide);
  if (!paths) return handler;
  const isGuarded = isWithinAny(paths, services.addresses.verbatimPaths);
  return (req, res, next) => {
    if (isGuarded(req)) return handler(req, res, next);
    spellAsExpressReads(req);
    return next();
  };
}

/**
 * A trip has led to the app's own login page, and a guard stands before that page. Sending the
 * visitor on another trip would only loop, so they get an error.
 */
function refuseLoginPage(services: Services, req: Request, res: Response, next: NextFunction) {
  services.reporter.warnOnce(
    'login_page_guarded',
    'A guard could not tell that a request was for loginPage. Put that route before the guard.',
  );
  services.signInLog?.stopped(req, res, LOGIN_REQUIRED);
  const language = services.languages.choose(req);
  return sendError(services, req, res, next, { error: LOGIN_REQUIRED, language });
}
