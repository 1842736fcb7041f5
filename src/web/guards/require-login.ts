import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { z } from 'zod';
import { LuminateSsoError } from '../../errors';
import { checkOptions, optionsObject } from '../../options/check';
import { numericId } from '../../options/pasted-values';
import type { Session } from '../../session/format';
import { copyUser } from '../../user';
import { queryValue } from '../http/request-input';
import type { RequestContext } from '../request-context';
import type { Services } from '../services';
import { admit, guard, leftForRecheck } from './guard';
import { askToSignIn, LOGIN_REQUIRED, refuse } from './refuse';

const requireOptions = optionsObject({
  // Exact: a `groups` that is undefined by accident must not open the route to everybody.
  groups: z
    .array(numericId, "must be a list of group ids, such as ['1013']")
    .min(1, 'is empty: list a group id, or leave the option out')
    .exactOptional(),
});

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
    switch (check.status) {
      case 'unchecked':
        return void context
          .finishCheck()
          .then(() => decide(context, req, res, next))
          .catch(next);
      case 'unavailable':
        return refuse(services, req, res, next, check.error);
      case 'anonymous':
        if (!context.loginForm || !queryValue(req, 'state')) {
          return askToSignIn(services, req, res, next);
        }
        // A trip has ended on the login page, and it is not exempt. Another trip would only loop.
        services.reporter.warnOnce(
          'login_page_guarded',
          'A guard could not tell that a request was for loginPage. Put that route before the guard.',
        );
        return refuse(services, req, res, next, LOGIN_REQUIRED);
      case 'signed-in':
        if (leftForRecheck(services, req, res, check.session)) return;
        if (!groups || isMember(check.session.user.groups, groups)) {
          return admit(context, res, next);
        }
        return void checkByLookup(services, context, check.session, groups)
          .then((error) =>
            error ? refuse(services, req, res, next, error) : admit(context, res, next),
          )
          .catch(next);
    }
  }
  return guard(services, decide);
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
