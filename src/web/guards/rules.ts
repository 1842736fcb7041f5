import { LuminateSsoError } from '../../errors';
import { isRecent } from '../../io/clock';
import type { Session } from '../../session/format';
import type { LuminateUser } from '../../user';
import type { Services } from '../services';

export interface GroupRule {
  /** A member of any of these is admitted. */
  readonly groups: readonly string[];
  readonly maxAgeMs: number;
}

/** Whether the groups in the cookie, read at sign-in, are recent enough and show a member. */
export function isKnownMember(session: Session, rule: GroupRule): boolean {
  return isCookieUsable(session, rule) && isMember(session.user, rule);
}

/** The member's profile, looked up if the cookie will not do, or else the reason to refuse them. */
export async function findMember(
  { profiles }: Services,
  session: Session,
  rule: GroupRule,
): Promise<{ member: LuminateUser } | { error: LuminateSsoError }> {
  const profile = isCookieUsable(session, rule)
    ? session.user
    : await profiles?.fetchLate(session, rule.maxAgeMs);
  if (profile && isMember(profile, rule)) return { member: profile };

  const who = `cons_id ${session.user.consId}`;
  const error = profile
    ? new LuminateSsoError(
        'group_required',
        `${who} is in none of the groups ${rule.groups.join(', ')}.`,
      )
    : new LuminateSsoError(
        'profile_unavailable',
        `The groups of ${who} are unknown, so a group guard stayed shut.`,
      );
  return { error };
}

function isCookieUsable({ user, createdAt }: Session, { maxAgeMs }: GroupRule): boolean {
  return user.groups !== undefined && isRecent(createdAt, maxAgeMs);
}

function isMember(user: LuminateUser, { groups }: GroupRule): boolean {
  return groups.some((id) => user.groups?.includes(id));
}
