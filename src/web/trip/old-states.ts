import type { State } from './state';
import type { Step } from './trip';

const MOST_RESTARTS = 2;
const WRONG_PASSWORD_CODE = '202';

/** A state as format 1 sealed it: flags and counts stand where the step now has a name. */
interface Format1State extends Pick<
  State,
  'purpose' | 'returnTo' | 'isSeenPath' | 'restarts' | 'expiresAt'
> {
  readonly binding?: string;
  readonly cookiesOffered?: boolean;
  readonly hostedLogins?: number;
  readonly password?: 'sent' | 'wrong';
}

/** Format 2 had a step for a refused password, and did not note that a trip had met a password. */
type Format2State = Omit<State, 'step'> & { readonly step: Step | 'password-refused' };

export type StoredState = Format2State | Format1State;

/** A state of any format, as this one would have sealed it. */
export function upgrade(stored: StoredState): State {
  const { step, ...state } = 'step' in stored ? stored : fromFormat1(stored);
  return {
    followsPassword: /^(password|hosted)-/.test(step) || undefined,
    ...state,
    step: step === 'password-refused' ? 'login-page' : step,
  };
}

function fromFormat1(old: Format1State): Format2State {
  const { purpose, returnTo, isSeenPath, restarts, expiresAt, hostedLogins = 0 } = old;
  const kept = { purpose, returnTo, isSeenPath, restarts, expiresAt, hostedLogins };
  const refusal = old.password === 'wrong' ? WRONG_PASSWORD_CODE : undefined;
  return { ...kept, refusal, step: stepOf(old), browserId: old.binding };
}

function stepOf({
  purpose,
  password,
  binding,
  restarts,
  cookiesOffered,
}: Format1State): Format2State['step'] {
  if (purpose === 'logout') return 'logging-out';
  if (password) return password === 'sent' ? 'password-sent' : 'password-refused';
  if (binding) return 'asking';
  if (restarts > MOST_RESTARTS) return 'last-look';
  return cookiesOffered ? 'testing-cookies' : 'starting';
}
