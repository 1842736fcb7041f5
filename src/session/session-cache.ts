import { LRUCache } from 'lru-cache';
import { LIMITS } from '../limits';
import type { Session } from './format';

/** Spares the decryption of a cookie seen before. It never says whether a session is still good. */
export class SessionCache {
  readonly #byCookie = new LRUCache<string, Session>({
    maxSize: LIMITS.sessionCacheBytes,
    sizeCalculation: (session, cookie) =>
      220 + 2 * cookie.length + 32 * (session.user.groups?.length ?? 0),
  });

  get(cookie: string): Session | undefined {
    return this.#byCookie.get(cookie);
  }

  add(cookie: string, session: Session): void {
    // A substring would keep the request's whole Cookie header alive.
    this.#byCookie.set(Buffer.from(cookie, 'latin1').toString('latin1'), session);
  }
}
