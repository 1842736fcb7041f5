import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { Request, Response } from 'express';
import { isRecent } from '../../io/clock';
import type { Cookie } from './cookie';

const RECENT_MS = 30_000;

/**
 * A random id, sealed into the state as well, so that only the browser that began a sign-in can
 * finish it. It is never replaced, since a late response could write the old one back.
 *
 * After a sign-in the value is `id.count.time`: counting recent sign-ins lets the
 * callback notice a session cookie that is set again and again but never comes back.
 */
export class BrowserCookie {
  readonly #cookie: Cookie;

  constructor(cookie: Cookie) {
    this.#cookie = cookie;
  }

  idOf(req: Request): string | undefined {
    return /^[\w-]{22}(?=\.|$)/.exec(this.#cookie.read(req))?.[0];
  }

  /** The browser's id. It is given one only if it has none, so that tabs can share it. */
  ensure(req: Request, res: Response): string {
    const known = this.idOf(req);
    if (known) return known;
    const id = randomBytes(16).toString('base64url');
    this.#cookie.write(res, id);
    return id;
  }

  matches(req: Request, expected: string | undefined): boolean {
    const id = this.idOf(req);
    if (!id || !expected) return false;
    return timingSafeEqual(Buffer.from(id), Buffer.from(expected));
  }

  recentSignIns(req: Request): number {
    const [, count, time] = this.#cookie.read(req).split('.').map(Number);
    return count && time && isRecent(time, RECENT_MS) ? count : 0;
  }

  noteSignIns(req: Request, res: Response, count: number): void {
    const id = this.idOf(req);
    if (id) this.#cookie.write(res, [id, count, Date.now()].join('.'));
  }
}
