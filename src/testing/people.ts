/** An account on the simulated site. */
export interface SimulatedPerson {
  /** Digits, with no leading zero. */
  consId: string;
  /** With `password`, lets the person log in on a form. */
  userName?: string | undefined;
  /** The password for `userName`. */
  password?: string | undefined;
  /** Served by the server API. */
  firstName?: string | undefined;
  /** Served by the server API. */
  lastName?: string | undefined;
  /** Served by the server API. */
  email?: string | undefined;
  /** Group ids, served by the server API. */
  groups?: readonly string[] | undefined;
  /** Further fields, by flat names such as `primary_address.city` and `custom_string3`. */
  record?: Record<string, string | null> | undefined;
}

export const DEMO_PEOPLE: readonly SimulatedPerson[] = [
  {
    consId: '1001',
    userName: 'member',
    password: 'demo-member',
    firstName: 'Demo',
    lastName: 'Member',
    email: 'member@example.org',
    groups: ['1001'],
    record: { 'primary_address.city': 'Halifax' },
  },
  {
    consId: '1002',
    userName: 'trustee',
    password: 'demo-trustee',
    firstName: 'Demo',
    lastName: 'Trustee',
    email: 'trustee@example.org',
    groups: ['1001', '1013'],
  },
];
