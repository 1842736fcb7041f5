import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { z } from 'zod';
import { LuminateSsoError } from '../../errors';
import { checkOptions, optionsObject } from '../../options/check';
import { numericId } from '../../options/pasted-values';
import type { Session } from '../../session/format';
import { copyUser } from '../../user';
import { queryValue } from '../http/request-input';
import { isNavigation } from '../http/request-kind';
import { sendError, sendJsonError } from '../http/send-error';
import type { RequestContext } from '../request-context';
import type { Services } from '../services';
import { thisPage, toReturnPath } from '../trip/return-path';
import { beginTrip, type TravelServices } from '../trip/travel';
import { newTrip } from '../trip/trip';
import { admit, guard, leftForRecheck } from './guard';

const requireOptions = optionsObject({
  // Exact: a `groups` that is undefined by accident must not open the route to everybody.
  groups: z
    .array(numericId, "must be a list of group ids, such as ['1013']")
    .min(1, 'is empty: list a group id, or leave the option out')
    .exactOptional(),
});

const LOGIN_REQUIRED = new LuminateSsoError('login_required', 'The visitor is not signed in.');

export function requireLogin(services: Services, options: unknown): RequestHandler {
  const { groups } = checkOptions('requireLogin', requireOptions, options);
  if (groups && !services.profiles) {
    throw new LuminateSsoError(
      'invalid_options',
      'requireLogin({ groups }) needs the server API: pass serverApi: { loginName, loginPassword } to luminateSso().',
    );
  }

  function decide(context: RequestContext, req: Request, res: Response, next: NextFunction): void {
    const { check } = context;
    const refuse = (error: LuminateSsoError) => sendError(services, req, res, next, { error });
    switch (check.status) {
      case 'unchecked':
        return void context
          .finishCheck()
          .then(() => decide(context, req, res, next))
          .catch(next);
      case 'unavailable':
        return void refuse(check.error).catch(next);
      case 'anonymous':
        if (!context.loginForm || !queryValue(req, 'state')) return askToSignIn(services, req, res);
        // A trip has ended on the login page, and it is not exempt. Another trip would only loop.
        services.reporter.warnOnce(
          'login_page_guarded',
          'A guard could not tell that a request was for loginPage. Put that route before the guard.',
        );
        return void refuse(LOGIN_REQUIRED).catch(next);
      case 'signed-in':
        if (leftForRecheck(services, req, res, check.session)) return;
        if (!groups || isMember(check.session.user.groups, groups)) {
          return admit(context, res, next);
        }
        return void checkByLookup(services, context, check.session, groups)
          .then((error) => (error ? refuse(error) : admit(context, res, next)))
          .catch(next);
    }
  }
  return guard(services, decide);
}

function askToSignIn(services: TravelServices, req: Request, res: Response): void {
  const { addresses } = services;
  if (isNavigation(req)) {
    return beginTrip(services, req, res, newTrip('login', thisPage(req, addresses)));
  }
  // The place to come back to is the page that made the request, not the API route.
  const returnTo = toReturnPath(req.headers.referer, addresses);
  sendJsonError(res, LOGIN_REQUIRED, {
    loginUrl: addresses.url('login', returnTo ? { returnTo } : undefined),
  });
}

function isMember(held: string[] | undefined, wanted: string[]): boolean {
  return held !== undefined && wanted.some((id) => held.includes(id));
}

/** Gives the reason to refuse, or else adds what it looked up to `req.luminate.user`. */
async function checkByLookup(
  { profiles, reporter }: Pick<Services, 'profiles' | 'reporter'>,
  context: RequestContext,
  session: Session,
  groups: string[],
): Promise<LuminateSsoError | undefined> {
  const profile = session.user.groups ? session.user : await profiles?.fetchLate(session);
  if (profile && isMember(profile.groups, groups)) {
    context.user = { ...context.user, ...copyUser(profile) };
    return undefined;
  }

  const who = `cons_id ${session.user.consId}`;
  const error = profile
    ? new LuminateSsoError(
        'group_required',
        `${who} is in none of the groups ${groups.join(', ')}.`,
      )
    : new LuminateSsoError(
        'profile_unavailable',
        `The groups of ${who} are unknown, so a group guard stayed shut.`,
      );
  reporter.error(error);
  return error;
}
