// What a guard may ask of a visitor who is signed in.
import type { Request } from 'express';
import { asSsoError, LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import type { RequireLoginOptions } from '../../options/types';
import type { Session } from '../../session/format';
import type { KnownProfile, Profiles } from '../../session/profiles';
import type { LuminateUser } from '../../user';
import { holdingBody } from '../http/after-wait';
import type { Services } from '../services';
import { LOGIN_REQUIRED } from './refuse';
import type { RequestContext } from './request-context';

const DEFAULT_GROUPS_MAX_AGE_SECONDS = 300;
/** A request needs a second lookup if another session is refused while its first is under way. */
const MOST_LOOKUPS = 2;

type Allow = NonNullable<RequireLoginOptions['allow']>;

export interface Rules {
  readonly groups?: readonly string[];
  readonly groupsMaxAgeSeconds?: number | undefined;
  readonly allow?: Allow;
}

/** The reason to refuse the visitor, or `undefined` if there is none. It rejects if `allow` does. */
export type Objection = Promise<LuminateSsoError | undefined> | undefined;

/** Makes the check of these rules. It gives a promise only if there is something to ask. */
export function checkOf({ profiles, refusedGroups, reporter }: Services, rules: Rules) {
  const { groups, groupsMaxAgeSeconds, allow } = rules;
  const maxAgeMs = (groupsMaxAgeSeconds ?? DEFAULT_GROUPS_MAX_AGE_SECONDS) * 1000;
  const hasRule = Boolean(groups ?? allow);
  const needsFreshGroups = Boolean(groups ?? (allow && groupsMaxAgeSeconds));

  /** The profile to go by, or the reason why there is none. */
  async function profileToJudge(
    source: Profiles,
    session: Session,
    lookups = 0,
  ): Promise<KnownProfile | LuminateSsoError> {
    const known = source.newestOf(session);
    const isOutdated = hasRule && (await refusedGroups.outdates(known).catch(asSsoError));
    if (isOutdated instanceof LuminateSsoError) return isOutdated;
    const isStale = lookups === 0 && (!known.profile.groups || !isRecent(known.at, maxAgeMs));
    if (!isOutdated && !isStale) return known;
    if (lookups === MOST_LOOKUPS) return groupsUnknown(session);

    const fresh = await source.fetchLate(session, isOutdated ? 0 : maxAgeMs);
    if (fresh === 'session-ended') return LOGIN_REQUIRED;
    if (!fresh && (needsFreshGroups || isOutdated)) return groupsUnknown(session);
    return profileToJudge(source, session, lookups + 1);
  }

  async function judge(source: Profiles, context: RequestContext, req: Request, session: Session) {
    const known = await holdingBody(req, profileToJudge(source, session));
    if (known instanceof LuminateSsoError) return known;
    const { profile } = known;
    if (profile !== session.user) context.noteProfile(profile);
    const refusal =
      (groups && askGroups(groups, profile)) ??
      (allow && (await askAllow(allow, context.trueUser(session), req)));
    if (refusal) {
      await refusedGroups.note(known).catch((error: unknown) => reporter.error(asSsoError(error)));
    }
    return refusal;
  }

  return (context: RequestContext, req: Request, session: Session): Objection => {
    if (!hasRule && !groupsMaxAgeSeconds) return undefined;
    if (!profiles) return allow && askAllow(allow, context.trueUser(session), req);
    return judge(profiles, context, req, session);
  };
}

function askGroups(wanted: readonly string[], user: LuminateUser): LuminateSsoError | undefined {
  if (wanted.some((id) => user.groups?.includes(id))) return undefined;
  const message = `cons_id ${user.consId} is in none of the groups ${wanted.join(', ')}.`;
  return new LuminateSsoError('group_required', message);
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
