import { createHash, randomBytes } from 'node:crypto';
import type { Request, Response } from 'express';
import type { LuminateSsoAttempt } from '../attempt';
import { locateFailure, type LuminateSsoError } from '../errors';
import type { Reporter } from '../events';
import { LIMITS } from '../limits';
import { errorFromCode, isWrongPassword } from '../luminate/error-codes';
import { LoginStopped } from '../session/sign-in';
import type { BrowserCookie } from './cookies/browser-cookie';
import { turnsAccountAway } from './pages/error';

/** No two of these look alike, and with no vowel they spell no word. */
const REFERENCE_CHARACTERS = '23456789CDFGHJKLMPQRTVWX';
const REFERENCE_LENGTH = 6;

type Result = Pick<LuminateSsoAttempt, 'outcome' | 'code' | 'message' | 'consId'>;

/** Tells `onAttempt` how each attempt to sign in has ended. It exists only if that hook is set. */
export class SignInLog {
  readonly #onAttempt: (attempt: LuminateSsoAttempt) => unknown;
  readonly #browserCookie: BrowserCookie;
  readonly #reporter: Reporter;

  constructor(
    onAttempt: (attempt: LuminateSsoAttempt) => unknown,
    browserCookie: BrowserCookie,
    reporter: Reporter,
  ) {
    this.#onAttempt = onAttempt;
    this.#browserCookie = browserCookie;
    this.#reporter = reporter;
  }

  /**
   * Gives this browser's reference, and puts it into `req.luminate`. It is a hash of the browser's id,
   * unless the page is about an entry that has been `logged` already.
   */
  referenceFor(req: Request, res: Response, logged?: string): string {
    if (logged) req.luminate.reference = logged;
    if (req.luminate.reference) return req.luminate.reference;
    const id = this.#browserCookie.latestIdOf(req, res) ?? randomBytes(16);
    const hash = createHash('sha256').update(id).digest().subarray(0, REFERENCE_LENGTH);
    const characters = Array.from(
      hash,
      (byte) => REFERENCE_CHARACTERS[byte % REFERENCE_CHARACTERS.length],
    );
    return (req.luminate.reference = characters.join(''));
  }

  signedIn(req: Request, res: Response, consId: string): void {
    this.#add(req, res, { outcome: 'signed_in', consId });
  }

  /** `code` is Luminate's, and `browserId` names the browser that opened the login page. */
  passwordRefused(req: Request, res: Response, code: string, browserId: string | undefined): void {
    // Anybody can pass on a link to their own refusal, which must not count against who follows it.
    if (!this.#browserCookie.matches(req, browserId)) {
      const message = `Luminate refused a password (code ${code}) from a login page that was opened in another browser, or before this one was restarted.`;
      return this.#add(req, res, { outcome: 'failed', code: 'browser_mismatch', message });
    }
    const result: Result = isWrongPassword(code)
      ? { outcome: 'wrong_password', code, message: 'Luminate refused the user name or password.' }
      : { outcome: 'account_refused', code, message: errorFromCode(code).message };
    this.#add(req, res, result);
  }

  stopped(
    req: Request,
    res: Response,
    error: LuminateSsoError,
    consId = LoginStopped.userOf(error)?.consId,
  ): void {
    const { code, message } = error;
    const outcome = turnsAccountAway(code) ? 'turned_away' : 'failed';
    this.#add(req, res, { outcome, code, message, ...(consId && { consId }) });
  }

  allowThrew(req: Request, res: Response, error: unknown, consId: string): void {
    const message = `allow threw ${locateFailure(error)}.`;
    this.#add(req, res, { outcome: 'failed', code: 'login_hook_failed', message, consId });
  }

  #add(req: Request, res: Response, { outcome, ...details }: Result): void {
    const onAttempt = this.#onAttempt;
    const reference = this.referenceFor(req, res);
    this.#reporter.callHook('onAttempt', () => {
      const ip = fitForLog(req.ip, LIMITS.loggedCharacters.ip);
      const userAgent = fitForLog(req.headers['user-agent'], LIMITS.loggedCharacters.userAgent);
      return onAttempt({
        outcome,
        reference,
        ...details,
        ...(ip && { ip }),
        ...(userAgent && { userAgent }),
      });
    });
  }
}

/** A control character could move a terminal's cursor, or begin a new line of the log. */
function fitForLog(text: string | undefined, most: number): string | undefined {
  return text?.slice(0, most).replace(/\p{C}/gu, '?');
}
