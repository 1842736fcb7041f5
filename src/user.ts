/** The signed-in person. Each request gets its own copy. */
export interface LuminateUser {
  /** Luminate's id for the supporter, which it calls `cons_id`. */
  consId: string;
  /** Needs `serverApi`. */
  firstName?: string;
  /** Needs `serverApi`. */
  lastName?: string;
  /** Needs `serverApi`. Neither unique nor verified: key accounts on `consId`. */
  email?: string;
  /** Group ids in ascending order. Needs `serverApi`; absent if the lookup failed. */
  groups?: string[];
  /** Your own id for this person, if `onLogin` returned one. */
  accountId?: string;
}

export function copyUser(user: LuminateUser): LuminateUser {
  return user.groups ? { ...user, groups: user.groups.slice() } : { ...user };
}
