import type { LuminateUser } from '../user';

export interface LoginHandle {
  /** The part of `login_test_url` that carries the login. Empty if the server cannot use it. */
  readonly loginHandle: string;
  /**
   * Whether a call with `loginHandle` has named this person. That is tried at sign-in, and again at
   * the first re-check if Luminate gave no answer then.
   */
  readonly isHandleConfirmed: boolean;
}

export const NO_LOGIN_HANDLE: LoginHandle = { loginHandle: '', isHandleConfirmed: false };

export interface RecheckFacts extends LoginHandle {
  /** When Luminate was last asked about this person. */
  readonly checkedAt: number;
}

/** What the session cookie holds. Times are milliseconds since 1970. */
export interface Session extends RecheckFacts {
  readonly id: string;
  readonly user: LuminateUser;
  readonly createdAt: number;
  /**
   * The end is fixed at sign-in, so that raising `absoluteSeconds` later cannot make a session
   * outlast its revocation.
   */
  readonly endsAt: number;
  readonly renewedAt: number;
  /** The person's revocation generation at sign-in; empty if they had none. */
  readonly generation: string;
  /**
   * The logout id that the browser had at sign-in. It is empty if the browser had never signed out.
   */
  readonly logoutId: string;
  /** The id of the store in which the session counts. It is empty in a session from before format 5. */
  readonly storeId: string;
}

/**
 * A session as it is written into the cookie. The later times are offsets from `createdAt`, which
 * keeps the cookie short.
 */
type Stored = [
  id: string,
  user: Omit<LuminateUser, 'groups'>,
  createdAt: number,
  endsAfter: number,
  renewedAfter: number,
  checkedAfter: number,
  generation: string,
  confirmedHandle: string,
  groups: string | null,
  /** Added by format 2. */
  unconfirmedHandle?: string | null,
  /** Added by format 3. */
  logoutId?: string,
  /** Added by format 5. */
  storeId?: string,
];

export function writeSession(session: Session): string {
  const { groups, ...user } = session.user;
  const { createdAt, loginHandle, isHandleConfirmed } = session;
  const stored: Stored = [
    session.id,
    user,
    createdAt,
    session.endsAt - createdAt,
    session.renewedAt - createdAt,
    session.checkedAt - createdAt,
    session.generation,
    isHandleConfirmed ? loginHandle : '',
    groups ? packGroups(groups) : null,
    (!isHandleConfirmed && loginHandle) || null,
    session.logoutId,
    session.storeId,
  ];
  return JSON.stringify(stored);
}

/** Reads a session. The text has come out of our own seal, so it needs no validation. */
export function readSession(text: string): Session {
  const [
    id,
    user,
    createdAt,
    endsAfter,
    renewedAfter,
    checkedAfter,
    generation,
    confirmedHandle,
    groups,
    unconfirmedHandle,
    logoutId = '',
    storeId = '',
  ] = JSON.parse(text) as Stored;
  return {
    id,
    user: groups === null ? user : { ...user, groups: unpackGroups(groups) },
    createdAt,
    endsAt: createdAt + endsAfter,
    renewedAt: createdAt + renewedAfter,
    checkedAt: createdAt + checkedAfter,
    generation,
    logoutId,
    storeId,
    loginHandle: unconfirmedHandle ?? confirmedHandle,
    isHandleConfirmed: confirmedHandle !== '',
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
