import type { Request, Response } from 'express';
import { isRecent } from '../../io/clock';
import { LIMITS } from '../../limits';
import { LONGEST_COOKIE_SECONDS, type Cookie } from './cookie';

/**
 * Remembers when Luminate was last asked who the visitor is, so that `detectLogin` does not ask on
 * every page. The value is that time, and then a copy of the logout mark, for a CDN that drops the
 * mark's own cookies. This class stores that copy, and `LogoutMark` reads it.
 */
export class AskedCookie {
  readonly #cookie: Cookie;

  constructor(cookie: Cookie) {
    this.#cookie = cookie;
  }

  isPresent(req: Request): boolean {
    return this.#cookie.read(req) !== '';
  }

  /** When Luminate was last asked or the visitor last signed out, in milliseconds; 0 if unknown. */
  timeIn(req: Request): number {
    return parseInt(this.#cookie.read(req)) || 0;
  }

  isWithin(req: Request, seconds: number): boolean {
    return isRecent(this.timeIn(req), seconds * 1000);
  }

  note(req: Request, res: Response, askedAt = Date.now()): void {
    this.write(res, askedAt, this.copyOfMark(req));
  }

  copyOfMark(req: Request): string {
    // Formats 1 and 2 wrote `out` and `out.retried`, with no time before them.
    return /^(?:\d+\.|(?=out))(.+)/.exec(this.#cookie.read(req))?.[1] ?? '';
  }

  write(res: Response, askedAt: number, copyOfMark: string): void {
    if (copyOfMark) this.#cookie.write(res, `${askedAt}.${copyOfMark}`, LONGEST_COOKIE_SECONDS);
    else this.#cookie.write(res, String(askedAt), askedAt && LIMITS.recheckSeconds);
  }
}
