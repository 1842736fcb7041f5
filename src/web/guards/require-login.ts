import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { z } from 'zod';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { checkOptions, optionsObject, wholeNumber } from '../../options/check';
import { numericId } from '../../options/pasted-values';
import { copyUser } from '../../user';
import { queryValue } from '../http/request-input';
import type { RequestContext } from './request-context';
import { sendError } from '../pages/send-error';
import type { Services } from '../services';
import { findMember, isKnownMember } from './groups';
import { admit, guard, leftForRecheck } from './guard';
import { LOGIN_REQUIRED, refuse } from './refuse';

const requireOptions = optionsObject({
  // Exact: a `groups` that is undefined by accident must not open the route to everybody.
  groups: z
    .array(numericId, "must be a list of group ids, such as ['1013']")
    .min(1, 'is empty: list a group id, or leave the option out')
    .exactOptional(),
  groupsMaxAgeSeconds: wholeNumber(1, LIMITS.sessionSeconds).optional(),
}).refine(({ groups, groupsMaxAgeSeconds }) => groups ?? !groupsMaxAgeSeconds, {
  path: ['groupsMaxAgeSeconds'],
  error: 'has no effect without groups',
});

export function requireLogin(services: Services, options: unknown): RequestHandler {
  const { groups, groupsMaxAgeSeconds = Infinity } = checkOptions(
    'requireLogin',
    requireOptions,
    options,
  );
  if (groups && !services.profiles) {
    throw new LuminateSsoError(
      'invalid_options',
      'requireLogin({ groups }) needs the server API: pass the serverApi option to luminateSso().',
    );
  }
  const rule = groups && { groups, maxAgeMs: groupsMaxAgeSeconds * 1000 };

  function decide(context: RequestContext, req: Request, res: Response, next: NextFunction): void {
    const { check } = context;
    switch (check.status) {
      case 'unchecked':
        return void context
          .finishCheck()
          .then(() => decide(context, req, res, next))
          .catch(next);
      case 'unavailable':
        return void refuse(services, req, res, next, check.error).catch(next);
      case 'anonymous':
        if (context.loginForm && queryValue(req, 'state')) {
          return void refuseLoginPage(services, req, res, next).catch(next);
        }
        return void refuse(services, req, res, next, LOGIN_REQUIRED).catch(next);
      case 'signed-in':
        if (leftForRecheck(services, req, res, check.session)) return;
        if (!rule || isKnownMember(check.session, rule)) return admit(context, res, next);
        return void findMember(services, check.session, rule)
          .then((found) => {
            if ('error' in found) {
              services.reporter.error(found.error);
              return refuse(services, req, res, next, found.error);
            }
            context.user = { ...context.user, ...copyUser(found.member) };
            admit(context, res, next);
          })
          .catch(next);
    }
  }
  return guard(services, decide);
}

/** A trip has ended on the app's login page, which is not exempt. Another trip would only loop. */
function refuseLoginPage(services: Services, req: Request, res: Response, next: NextFunction) {
  services.reporter.warnOnce(
    'login_page_guarded',
    'A guard could not tell that a request was for loginPage. Put that route before the guard.',
  );
  const language = services.languages.choose(req);
  return sendError(services, req, res, next, { error: LOGIN_REQUIRED, language });
}
