// What a guard may ask of a visitor who is signed in.
import type { Request } from 'express';
import { LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import type { RequireLoginOptions } from '../../options/types';
import type { Session } from '../../session/format';
import type { LuminateUser } from '../../user';
import type { Services } from '../services';
import type { RequestContext } from './request-context';

export interface Rules {
  readonly groups?: readonly string[];
  readonly groupsMaxAgeSeconds?: number | undefined;
  readonly allow?: RequireLoginOptions['allow'];
}

/** Whether the rules are met by what is known already, so that nothing has to be awaited. */
export function isKnownToPass(context: RequestContext, session: Session, rules: Rules): boolean {
  return (
    !rules.allow && !needsLookup(session, rules) && isMember(context.profileOf(session), rules)
  );
}

/** The reason to refuse the visitor, if there is one. It rejects if `allow` does. */
export async function objectionTo(
  { profiles }: Services,
  req: Request,
  { context, session, rules }: { context: RequestContext; session: Session; rules: Rules },
): Promise<LuminateSsoError | undefined> {
  const { groups, groupsMaxAgeSeconds = Infinity, allow } = rules;
  const who = `cons_id ${session.user.consId}`;
  let profile: LuminateUser | undefined = context.profileOf(session);
  if (needsLookup(session, rules)) {
    profile = await profiles?.fetchLate(session, groupsMaxAgeSeconds * 1000);
    if (profile) context.noteProfile(profile);
  }

  if (groups && !profile) {
    return new LuminateSsoError(
      'profile_unavailable',
      `The groups of ${who} are unknown, so a group guard stayed shut.`,
    );
  }
  if (groups && !isMember(profile, rules)) {
    return new LuminateSsoError(
      'group_required',
      `${who} is in none of the groups ${groups.join(', ')}.`,
    );
  }
  try {
    const decision: unknown = !allow || (await allow(context.trueUser(session), req));
    return decision === true
      ? undefined
      : new LuminateSsoError('access_denied', `allow refused ${who}.`);
  } catch (cause) {
    // Only an `Error` is passed on. Given `undefined` or 'route', Express would carry on to the
    // next handler.
    throw cause instanceof Error
      ? cause
      : new Error('allow threw something other than an Error.', { cause });
  }
}

function needsLookup(
  { user, createdAt }: Session,
  { groups, groupsMaxAgeSeconds }: Rules,
): boolean {
  if (!groups && !groupsMaxAgeSeconds) return false;
  return !user.groups || !isRecent(createdAt, (groupsMaxAgeSeconds ?? Infinity) * 1000);
}

function isMember(user: LuminateUser | undefined, { groups }: Rules): boolean {
  return !groups || groups.some((id) => user?.groups?.includes(id));
}
