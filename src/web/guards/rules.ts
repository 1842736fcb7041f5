// What a guard may ask of a visitor who is signed in.
import type { Request } from 'express';
import { LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import type { RequireLoginOptions } from '../../options/types';
import type { Session } from '../../session/format';
import type { LuminateUser } from '../../user';
import type { Services } from '../services';
import { LOGIN_REQUIRED } from './refuse';
import type { RequestContext } from './request-context';

export interface Rules {
  readonly groups?: readonly string[];
  readonly groupsMaxAgeSeconds?: number | undefined;
  readonly allow?: RequireLoginOptions['allow'];
}

/** The reason to refuse the visitor, or `undefined` if there is none. It rejects if `allow` does. */
export type Objection = LuminateSsoError | undefined | Promise<LuminateSsoError | undefined>;

/** Makes the check of these rules. It gives a promise only if it has to wait for something. */
export function checkOf({ profiles }: Services, rules: Rules) {
  const { groups, groupsMaxAgeSeconds, allow } = rules;
  const maxAgeMs = (groupsMaxAgeSeconds ?? Infinity) * 1000;

  /** Every rule is here. `profile` is absent if its lookup has failed. */
  function judge(
    context: RequestContext,
    req: Request,
    session: Session,
    profile: LuminateUser | undefined,
  ): Objection {
    const { consId } = session.user;
    if (groups && !profile) {
      return new LuminateSsoError(
        'profile_unavailable',
        `The groups of cons_id ${consId} are unknown, so a group guard stayed shut.`,
      );
    }
    if (groups && !groups.some((id) => profile?.groups?.includes(id))) {
      return new LuminateSsoError(
        'group_required',
        `cons_id ${consId} is in none of the groups ${groups.join(', ')}.`,
      );
    }
    return allow && askAllow(allow, context.trueUser(session), req);
  }

  async function lookUpAndJudge(context: RequestContext, req: Request, session: Session) {
    const profile = await profiles?.fetchLate(session, maxAgeMs);
    if (profile === 'session-ended') return LOGIN_REQUIRED;
    if (profile) context.noteProfile(profile);
    return judge(context, req, session, profile);
  }

  return (context: RequestContext, req: Request, session: Session): Objection => {
    const needsLookup =
      (groups ?? groupsMaxAgeSeconds) &&
      (!session.user.groups || !isRecent(session.createdAt, maxAgeMs));
    return needsLookup
      ? lookUpAndJudge(context, req, session)
      : judge(context, req, session, context.profileOf(session));
  };
}

async function askAllow(
  allow: NonNullable<Rules['allow']>,
  user: LuminateUser,
  req: Request,
): Promise<LuminateSsoError | undefined> {
  const { consId } = user;
  try {
    const decision: unknown = await allow(user, req);
    if (decision === true) return undefined;
    return new LuminateSsoError('access_denied', `allow refused cons_id ${consId}.`);
  } catch (cause) {
    // Only an `Error` is passed on. Given `undefined` or 'route', Express would carry on to the
    // next handler.
    throw cause instanceof Error
      ? cause
      : new Error('allow threw something other than an Error.', { cause });
  }
}
