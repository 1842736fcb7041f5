import { LuminateSsoError } from '../errors';

export const NOT_LOGGED_IN = '204';
export const NO_SUCH_RECORD = '16';
export const WRONG_API_KEY = '2';

/** What `login` answers to a user name or password that is wrong, empty or not acceptable. */
const WRONG_PASSWORD_CODES = ['200', '201', '202', NOT_LOGGED_IN, '9', '10', '20', '22', '35'];

/** From `login`, these mean duplicate records or an account that may not log in. */
const ACCOUNT_CODES = ['8', '14', '15'];

/** These codes are about the whole site, so every call would get them, whoever it was about. */
const SITE_WIDE_CODES = ['1', WRONG_API_KEY, '4', '6', '17'];

/** Blackbaud's pages have two names for it. */
export const API_PERMISSION = '"Use Convio API" (also called "Use Luminate Online APIs")';

const MEANINGS = new Map([
  ['1', 'an internal error'],
  [WRONG_API_KEY, 'apiKey is wrong'],
  ['3', `the serverApi login was refused, or lacks the permission ${API_PERMISSION}`],
  ['4', "this server's address is not on the allow-list"],
  ['5', 'the call needs a token'],
  ['6', 'unknown method'],
  ['8', 'several records match'],
  ['9', 'a parameter is missing'],
  ['10', 'a parameter is missing'],
  ['14', 'this caller may not do that'],
  ['15', 'several records match'],
  [NO_SUCH_RECORD, 'no such record'],
  ['17', 'no such method'],
  ['20', 'the password is not valid'],
  ['22', 'a value is not valid'],
  ['35', 'a value holds characters that are not allowed'],
  ['202', 'wrong user name or password'],
]);

/** The error for an `errorResponse` from Luminate, with Luminate's own code. */
export class ErrorAnswer extends LuminateSsoError {
  luminateCode: string | undefined;
}

/** Luminate is working, but will not answer this one call. */
export class CallRefused extends ErrorAnswer {}

/** `getUser` says that nobody has this `cons_id`. */
export class NoSuchRecord extends LuminateSsoError {
  constructor() {
    super('luminate_error', errorFromCode(NO_SUCH_RECORD).message);
  }
}

export function isWrongPassword(code: string): boolean {
  return WRONG_PASSWORD_CODES.includes(code);
}

/**
 * Whether a code from `login` is about this visitor's account, and not about the site. No list of
 * the 2xx codes is public, so an unknown one may mean a locked account.
 */
export function isAboutAccount(code: string): boolean {
  return (
    isWrongPassword(code) || ACCOUNT_CODES.includes(code) || (isCode(code) && !MEANINGS.has(code))
  );
}

function isCode(text: string): boolean {
  return /^\d{1,6}$/.test(text);
}

/** Luminate's own message is never quoted, as it may echo what was sent. */
export function errorFromCode(code: string): LuminateSsoError {
  const shown = isCode(code) ? `code ${code}` : 'an unreadable code';
  const Failure = SITE_WIDE_CODES.includes(code) ? ErrorAnswer : CallRefused;
  const error = new Failure(
    code === WRONG_API_KEY ? 'api_key_refused' : 'luminate_error',
    `Luminate answered with ${shown}: ${MEANINGS.get(code) ?? 'see its API reference'}.`,
  );
  error.luminateCode = isCode(code) ? code : undefined;
  return error;
}
