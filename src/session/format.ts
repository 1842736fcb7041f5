import type { LuminateUser } from '../user';

/** Times are milliseconds since 1970. */
export interface Session {
  readonly id: string;
  readonly user: LuminateUser;
  readonly createdAt: number;
  /** Sealed in, so that raising `absoluteSeconds` cannot outlast a revocation. */
  readonly endsAt: number;
  readonly renewedAt: number;
  /** When Luminate was last asked about this person. */
  readonly checkedAt: number;
  /** The person's revocation generation at sign-in; empty if they had none. */
  readonly generation: string;
  /** Empty unless `login_test_url` is in use and was seen to work. */
  readonly loginHandle: string;
}

/** Format 1. The later times are offsets from `createdAt`, which keeps the cookie short. */
type Stored = [
  id: string,
  user: Omit<LuminateUser, 'groups'>,
  createdAt: number,
  endsAfter: number,
  renewedAfter: number,
  checkedAfter: number,
  generation: string,
  loginHandle: string,
  groups: string | null,
];

export function writeSession(session: Session): string {
  const { groups, ...user } = session.user;
  const { createdAt } = session;
  return JSON.stringify([
    session.id,
    user,
    createdAt,
    session.endsAt - createdAt,
    session.renewedAt - createdAt,
    session.checkedAt - createdAt,
    session.generation,
    session.loginHandle,
    groups ? packGroups(groups) : null,
  ] satisfies Stored);
}

/** The seal vouches for the text, so it needs no validation. */
export function readSession(text: string): Session {
  const [
    id,
    user,
    createdAt,
    endsAfter,
    renewedAfter,
    checkedAfter,
    generation,
    loginHandle,
    groups,
  ] = JSON.parse(text) as Stored;
  return {
    id,
    user: groups === null ? user : { ...user, groups: unpackGroups(groups) },
    createdAt,
    endsAt: createdAt + endsAfter,
    renewedAt: createdAt + renewedAfter,
    checkedAt: createdAt + checkedAfter,
    generation,
    loginHandle,
  };
}

/** Ascending ids as base-36 steps from one to the next, so that hundreds fit in a cookie. */
function packGroups(ids: readonly string[]): string {
  return ids.map((id, index) => (Number(id) - Number(ids[index - 1] ?? 0)).toString(36)).join();
}

function unpackGroups(packed: string): string[] {
  let id = 0;
  return packed === '' ? [] : packed.split(',').map((step) => String((id += parseInt(step, 36))));
}
