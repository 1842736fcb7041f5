// What a guard may ask of a visitor who is signed in.
import type { Request } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import type { RequireLoginOptions } from '../../options/types';
import type { Session } from '../../session/format';
import type { KnownProfile, Profiles } from '../../session/profiles';
import type { LuminateUser } from '../../user';
import type { Services } from '../services';
import { LOGIN_REQUIRED } from './refuse';
import type { RequestContext } from './request-context';

const DEFAULT_GROUPS_MAX_AGE_SECONDS = 300;

type Allow = NonNullable<RequireLoginOptions['allow']>;

export interface Rules {
  readonly groups?: readonly string[];
  readonly groupsMaxAgeSeconds?: number | undefined;
  readonly allow?: Allow;
}

/** The reason to refuse the visitor, or `undefined` if there is none. It rejects if `allow` does. */
export type Objection = LuminateSsoError | undefined | Promise<LuminateSsoError | undefined>;

/** Makes the check of these rules. It gives a promise only if it has to wait for something. */
export function checkOf({ profiles, refusedGroups, reporter }: Services, rules: Rules) {
  const { groups, groupsMaxAgeSeconds, allow } = rules;
  const maxAgeMs = (groupsMaxAgeSeconds ?? DEFAULT_GROUPS_MAX_AGE_SECONDS) * 1000;
  const needsFreshGroups = Boolean(groups ?? (allow && groupsMaxAgeSeconds));

  function judge(
    context: RequestContext,
    req: Request,
    session: Session,
    known: KnownProfile,
  ): Objection {
    const { profile } = known;
    if (profile !== session.user) context.noteProfile(profile);
    if (groups && !groups.some((id) => profile.groups?.includes(id))) {
      return new LuminateSsoError(
        'group_required',
        `cons_id ${profile.consId} is in none of the groups ${groups.join(', ')}.`,
      );
    }
    return allow && askAndNote(allow, context.trueUser(session), req, known);
  }

  async function askAndNote(rule: Allow, user: LuminateUser, req: Request, known: KnownProfile) {
    const refusal = await askAllow(rule, user, req);
    if (refusal && !needsFreshGroups) {
      await refusedGroups.note(known).catch((error: unknown) => reporter.error(asSsoError(error)));
    }
    return refusal;
  }

  async function lookUpAndJudge(
    source: Profiles,
    context: RequestContext,
    req: Request,
    session: Session,
  ) {
    const fresh = await source.fetchLate(session, maxAgeMs);
    if (fresh === 'session-ended') return LOGIN_REQUIRED;
    if (!fresh && needsFreshGroups) return groupsUnknown(session);
    const newest = source.newestOf(session);
    const known =
      (fresh ?? !allow) ? newest : await refusedGroups.bringUpToDate(newest).catch(asSsoError);
    if (!known) return groupsUnknown(session);
    return known instanceof LuminateSsoError ? known : judge(context, req, session, known);
  }

  return (context: RequestContext, req: Request, session: Session): Objection => {
    if (!(groups ?? allow ?? groupsMaxAgeSeconds)) return undefined;
    if (!profiles) return allow && askAllow(allow, context.trueUser(session), req);
    const known = profiles.newestOf(session);
    return known.profile.groups && isRecent(known.at, maxAgeMs)
      ? judge(context, req, session, known)
      : lookUpAndJudge(profiles, context, req, session);
  };
}

function groupsUnknown({ user }: Session): LuminateSsoError {
  const message = `The groups of cons_id ${user.consId} are unknown, so a group guard stayed shut.`;
  return new LuminateSsoError('profile_unavailable', message);
}

async function askAllow(
  allow: Allow,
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
