import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { Request, Response } from 'express';
import { isRecent } from '../../io/clock';
import type { Cookie } from './cookie';

const RECENT_MS = 30_000;
/** How many endings are kept, which is enough for the tabs that a double click on a link opens. */
const MOST_ENDINGS = 3;

/**
 * A random id, sealed into the state as well, so that only the browser that began a sign-in can
 * finish it. It is never replaced, since a late response could write the old one back.
 *
 * The value is `id.count.time.endings`. Counting recent sign-ins lets the callback notice a session
 * cookie that is set again and again but never comes back. Each ending is `pageId~time`, and tells
 * a page that is still showing that the trip which left from it is over.
 */
export class BrowserCookie {
  readonly #cookie: Cookie;

  constructor(cookie: Cookie) {
    this.#cookie = cookie;
  }

  idOf(req: Request): string | undefined {
    return /^[\w-]{22}(?=\.|$)/.exec(this.#cookie.read(req))?.[0];
  }

  /** The id that the browser has sent, or that this response gives it. */
  latestIdOf(req: Request, res: Response): string | undefined {
    return this.#fields(req, res)[0];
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

  /** When somebody last signed in or out in this browser, or 0. */
  lastChange(req: Request): number {
    return Number(this.#cookie.read(req).split('.')[2]) || 0;
  }

  noteSignIns(req: Request, res: Response, count: number, time = Date.now()): void {
    const [id, , , ...endings] = this.#fields(req, res);
    if (id) this.#cookie.write(res, [id, count, time, ...endings].join('.'));
  }

  noteTripEnd(req: Request, res: Response, pageId: string): void {
    const [id, count = 0, time = 0, ...earlier] = this.#fields(req, res);
    const endings = [`${pageId}~${Date.now()}`, ...earlier].slice(0, MOST_ENDINGS);
    if (id) this.#cookie.write(res, [id, count, time, ...endings].join('.'));
  }

  /** The latest ending of a trip that left from this page, if there has been one. */
  endOfTripFrom(req: Request, pageId: string | undefined): string | undefined {
    const fields = pageId ? this.#cookie.read(req).split('.') : [];
    return fields.find((field) => field.split('~')[0] === pageId);
  }

  /**
   * The fields of the cookie's latest value. They are written back to the browser, so only
   * well-formed ones are given.
   */
  #fields(req: Request, res: Response): (string | undefined)[] {
    const value = this.#cookie.writtenTo(res) ?? this.#cookie.read(req);
    return /^[\w-]{22}(\.[\w~-]{1,24}){0,5}(?=\.|$)/.exec(value)?.[0].split('.') ?? [];
  }
}
