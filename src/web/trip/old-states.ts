import type { State } from './state';
import type { Step } from './trip';

const MOST_RESTARTS = 2;
const WRONG_PASSWORD_CODE = '202';

/** A state as format 1 sealed it: flags and counts stand where the step now has a name. */
export interface Format1State extends Pick<
  State,
  'purpose' | 'returnTo' | 'isSeenPath' | 'restarts' | 'expiresAt'
> {
  readonly binding?: string;
  readonly cookiesOffered?: boolean;
  readonly hostedLogins?: number;
  readonly password?: 'sent' | 'wrong';
}

export function fromFormat1(old: Format1State): State {
  const { purpose, returnTo, isSeenPath, restarts, expiresAt, hostedLogins = 0 } = old;
  const kept = { purpose, returnTo, isSeenPath, restarts, expiresAt, hostedLogins };
  const refusal = old.password === 'wrong' ? WRONG_PASSWORD_CODE : undefined;
  return { ...kept, refusal, step: stepOf(old), browserId: old.binding };
}

function stepOf({ purpose, password, binding, restarts, cookiesOffered }: Format1State): Step {
  if (purpose === 'logout') return 'logging-out';
  if (password) return password === 'sent' ? 'password-sent' : 'password-refused';
  if (binding) return 'asking';
  if (restarts > MOST_RESTARTS) return 'last-look';
  return cookiesOffered ? 'testing-cookies' : 'starting';
}
