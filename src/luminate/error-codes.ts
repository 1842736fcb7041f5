import { LuminateSsoError } from '../errors';

export const NOT_LOGGED_IN = '204';
export const WRONG_API_KEY = '2';

/** A wrong user name or password, or one left empty. */
export const LOGIN_REFUSALS: readonly string[] = ['202', '9', '10'];

const MEANINGS = new Map([
  ['1', 'an internal error'],
  [WRONG_API_KEY, 'apiKey is wrong'],
  ['3', 'the serverApi login was refused'],
  ['4', "this server's address is not on the allow-list"],
  ['5', 'the call needs a token'],
  ['6', 'unknown method'],
  ['9', 'a parameter is missing'],
  ['10', 'a parameter is missing'],
  ['16', 'no such record'],
  ['202', 'wrong user name or password'],
]);

/** Luminate's own message is never quoted, as it may echo what was sent. */
export function errorFromCode(code: string): LuminateSsoError {
  const shown = /^\d{1,6}$/.test(code) ? `code ${code}` : 'an unreadable code';
  return new LuminateSsoError(
    code === WRONG_API_KEY ? 'api_key_refused' : 'luminate_error',
    `Luminate answered with ${shown}: ${MEANINGS.get(code) ?? 'see its API reference'}.`,
  );
}
