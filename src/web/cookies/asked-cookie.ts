import type { Request, Response } from 'express';
import type { Cookie } from './cookie';

export const LONGEST_RECHECK_SECONDS = 86_400;

const LOGGING_OUT = 'out';

/**
 * Holds off automatic sign-ins. It is the time when Luminate was last asked, or a note that the
 * visitor logged out here and Luminate has not confirmed its own logout.
 */
export class AskedCookie {
  readonly #cookie: Cookie;

  constructor(cookie: Cookie) {
    this.#cookie = cookie;
  }

  isPresent(req: Request): boolean {
    return this.holdsOff(req, Infinity);
  }

  holdsOff(req: Request, recheckSeconds: number): boolean {
    const value = this.#cookie.read(req);
    return value === LOGGING_OUT || Date.now() - parseInt(value) < recheckSeconds * 1000;
  }

  isLoggingOut(req: Request): boolean {
    return this.#cookie.read(req) === LOGGING_OUT;
  }

  markAsked(res: Response): void {
    this.#cookie.write(res, String(Date.now()), LONGEST_RECHECK_SECONDS);
  }

  markLoggingOut(res: Response): void {
    this.#cookie.write(res, LOGGING_OUT, LONGEST_RECHECK_SECONDS);
  }
}
