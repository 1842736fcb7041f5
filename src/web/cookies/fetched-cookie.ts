import type { Request, Response } from 'express';
import type { Cookie } from './cookie';

/**
 * Notes that a script such as Turbo has fetched a member's page. It may have put that page into a
 * document that began as a public one, which the browser keeps for Back. Only then does a sign-out
 * empty the browser's cache, since Chrome can stall on that for many seconds.
 */
export class FetchedCookie {
  readonly #cookie: Cookie;

  constructor(cookie: Cookie) {
    this.#cookie = cookie;
  }

  isPresent(req: Request): boolean {
    return this.#cookie.read(req) !== '';
  }

  note(req: Request, res: Response): void {
    if (!this.isPresent(req)) this.#cookie.write(res, '1');
  }

  /** The document that is showing is not in the cache yet, so the note stays until it has been left. */
  emptyCache(req: Request, res: Response, hasLeftApp: boolean): void {
    if (!this.isPresent(req)) return;
    res.setHeader('Clear-Site-Data', '"cache"');
    if (hasLeftApp) this.#cookie.clear(res);
  }
}
