import { createHmac } from 'node:crypto';
import type { Request, Response } from 'express';
import { isRecent } from '../../io/clock';
import type { Cookie } from './cookie';

export const LONGEST_RECHECK_SECONDS = 86_400;

/** The longest that browsers keep a cookie. It has to outlast Luminate's "remember me". */
const UNCONFIRMED_SECONDS = 400 * 86_400;
const LOGGED_OUT = 'out';
const RETRIED = 'out.retried';

/**
 * Holds off silent sign-ins. Its value is one of:
 *
 * - `<time>`: when Luminate was last asked who the visitor is.
 * - `out`: the visitor logged out here, and Luminate has not confirmed its own logout.
 * - `out.retried`: the same, after a second try at Luminate's logout.
 * - `<time>.<person>`: still unconfirmed, but this person has since typed their password.
 */
export class AskedCookie {
  readonly #cookie: Cookie;
  readonly #secret: string;

  constructor(cookie: Cookie, secret: string) {
    this.#cookie = cookie;
    this.#secret = secret;
  }

  isPresent(req: Request): boolean {
    return this.holdsOff(req, Infinity);
  }

  /** Whether `detectLogin` should leave this browser alone. */
  holdsOff(req: Request, recheckSeconds: number): boolean {
    const askedAt = parseInt(this.#cookie.read(req));
    return this.isLoggedOut(req) || isRecent(askedAt, recheckSeconds * 1000);
  }

  /** Whether nobody at all may be signed in without a password. */
  isLoggedOut(req: Request): boolean {
    return [LOGGED_OUT, RETRIED].includes(this.#cookie.read(req));
  }

  isLogoutUnconfirmed(req: Request): boolean {
    return this.isLoggedOut(req) || this.#exception(req) !== undefined;
  }

  /** Whether this person must type a password, since Luminate may be naming one who logged out. */
  needsPassword(req: Request, consId: string): boolean {
    return this.isLogoutUnconfirmed(req) && this.#exception(req) !== this.#pseudonym(consId);
  }

  /** Only one retry: if Luminate's logout is broken, it must not stand in the way of a password. */
  mayRetryLogout(req: Request): boolean {
    return this.#cookie.read(req) !== RETRIED;
  }

  noteAsked(req: Request, res: Response): void {
    if (this.isLoggedOut(req)) return;
    const exception = this.#exception(req);
    if (exception) this.#cookie.write(res, `${Date.now()}.${exception}`, UNCONFIRMED_SECONDS);
    else this.#writeTime(res);
  }

  /** Only a "no" is worth remembering: after a "yes", a new browser session should be greeted too. */
  forgetAsked(req: Request, res: Response): void {
    if (this.isPresent(req) && !this.isLogoutUnconfirmed(req)) this.#cookie.clear(res);
  }

  noteLogout(res: Response): void {
    this.#cookie.write(res, LOGGED_OUT, UNCONFIRMED_SECONDS);
  }

  noteLogoutRetry(res: Response): void {
    this.#cookie.write(res, RETRIED, UNCONFIRMED_SECONDS);
  }

  /** Luminate says that nobody is logged in, which confirms any logout. */
  noteNobody(req: Request, res: Response): void {
    if (this.isLogoutUnconfirmed(req)) this.#writeTime(res);
  }

  notePassword(req: Request, res: Response, consId: string): void {
    if (!this.isLogoutUnconfirmed(req)) return;
    this.#cookie.write(res, `0.${this.#pseudonym(consId)}`, UNCONFIRMED_SECONDS);
  }

  #writeTime(res: Response): void {
    this.#cookie.write(res, String(Date.now()), LONGEST_RECHECK_SECONDS);
  }

  #exception(req: Request): string | undefined {
    return /^\d+\.([\w-]+)$/.exec(this.#cookie.read(req))?.[1];
  }

  /** The cookie stays on a shared computer for a long time, so it does not show the id itself. */
  #pseudonym(consId: string): string {
    return createHmac('sha256', this.#secret).update(consId).digest('base64url').slice(0, 16);
  }
}
