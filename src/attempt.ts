/** One entry of the sign-in log, as `onAttempt` receives it. It holds no secret, signature or cookie. */
export interface LuminateSsoAttempt {
  /**
   * - `signed_in`: a new session has begun.
   * - `wrong_password`: Luminate refused the user name or password.
   * - `account_refused`: Luminate refused the account for another reason, such as a lock.
   * - `turned_away`: your `onLogin`, `groups` or `allow` refused the person.
   * - `failed`: anything else went wrong.
   */
  outcome: 'signed_in' | 'wrong_password' | 'account_refused' | 'turned_away' | 'failed';
  /** Six characters that the visitor sees beside an error. One browser has the same until it closes. */
  reference: string;
  /** Luminate's code after a refused password, and otherwise our error code. Absent for `signed_in`. */
  code?: string;
  /** The reason, in words that are meant for you. Absent for `signed_in`. */
  message?: string;
  /** The supporter's id, if it has been proved. */
  consId?: string;
  /** `req.ip`, up to 64 characters. Behind a proxy, set Express's `trust proxy`. */
  ip?: string;
  /** The `User-Agent` header, up to 256 characters. The visitor chooses it. */
  userAgent?: string;
}
