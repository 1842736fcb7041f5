import type { RequestHandler } from 'express';
import { z } from 'zod';
import { checkOptions, optionsObject } from '../../check-options';
import { LuminateSsoError } from '../../errors';
import type { Session } from '../../session/format';
import { numericId } from '../../setting-values';
import { copyUser } from '../../user';
import type { Exchange } from '../exchange';
import { beginTrip } from '../journey';
import { isNavigation } from '../request-kind';
import { toReturnPath } from '../return-path';
import { sendError, sendJsonError } from '../send-error';
import type { Site } from '../site';
import type { Visit } from '../visit';
import { admit, guard, leftForRecheck } from './guard';

const requireOptions = optionsObject({
  // Exact: a `groups` that is undefined by accident must not open the route to everybody.
  groups: z
    .array(numericId, "must be a list of group ids, such as ['1013']")
    .min(1, 'is empty: list a group id, or leave the option out')
    .exactOptional(),
});

const LOGIN_REQUIRED = new LuminateSsoError('login_required', 'The visitor is not signed in.');

export function requireLogin(site: Site, options: unknown): RequestHandler {
  const { groups } = checkOptions('requireLogin', requireOptions, options);
  if (groups && !site.profiles) {
    throw new LuminateSsoError(
      'invalid_options',
      'requireLogin({ groups }) needs the server API: pass serverApi: { loginName, loginPassword } to luminateSso().',
    );
  }

  return guard(site, function decide(exchange, visit): void | Promise<void> {
    const { standing } = visit;
    if (standing instanceof Promise) {
      return standing.then((settled) => {
        visit.settle(settled);
        return decide(exchange, visit);
      });
    }
    if (standing instanceof LuminateSsoError) return sendError(exchange, standing, '');
    if (!standing) return askToSignIn(exchange);
    if (leftForRecheck(exchange, standing)) return;
    if (!groups || isMember(standing.user.groups, groups)) return admit(exchange, visit, standing);
    return admitByLookup(exchange, visit, standing, groups);
  });
}

function askToSignIn(exchange: Exchange): void {
  const { site, req, res } = exchange;
  if (isNavigation(req)) return beginTrip(exchange, site.trips.backTo('login', req));
  // The place to come back to is the page that made the request, not the API route.
  const returnTo = toReturnPath(req.headers.referer, site.addresses);
  sendJsonError(res, LOGIN_REQUIRED, {
    loginUrl: site.addresses.url('login', returnTo ? { returnTo } : undefined),
  });
}

function isMember(held: string[] | undefined, wanted: string[]): boolean {
  return held !== undefined && wanted.some((id) => held.includes(id));
}

async function admitByLookup(
  exchange: Exchange,
  visit: Visit,
  session: Session,
  groups: string[],
): Promise<void> {
  const { profiles, reporter } = exchange.site;
  const profile = session.user.groups ? session.user : await profiles?.fetchLate(session);
  if (profile && isMember(profile.groups, groups)) {
    visit.user = { ...visit.user, ...copyUser(profile) };
    return admit(exchange, visit, session);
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
  await sendError(exchange, error, '');
}
