import { LRUCache } from 'lru-cache';
import { LIMITS } from '../limits';
import type { Session } from './format';
import type { Standing } from './revocations';

/** A session cookie that has been decrypted. */
export interface OpenedCookie {
  readonly session: Session;
  /**
   * Once the cookie is this old, a guarded response replaces it. An age takes less heap than a
   * time would, since V8 keeps small whole numbers in place.
   */
  renewAfterMs: number;
  latestCheck:
    | {
        readonly beganAt: number;
        /** `Revocations.made` as the check began. */
        readonly revocationsMade: number;
        standing: Standing | Promise<Standing>;
      }
    | undefined;
}

/**
 * Remembers what each cookie decrypted to. Expiry and revocation must still be checked each time.
 */
export class SessionCache {
  readonly #byCookie = new LRUCache<string, OpenedCookie>({
    maxSize: LIMITS.sessionCacheBytes,
    sizeCalculation: ({ session }, cookie) =>
      330 + 2 * cookie.length + 32 * (session.user.groups?.length ?? 0),
  });

  get(cookie: string): OpenedCookie | undefined {
    return this.#byCookie.get(cookie);
  }

  add(cookie: string, opened: OpenedCookie): void {
    // The key is copied, because V8 would keep the request's whole Cookie header alive for the sake
    // of a substring.
    this.#byCookie.set(Buffer.from(cookie, 'latin1').toString('latin1'), opened);
  }
}
