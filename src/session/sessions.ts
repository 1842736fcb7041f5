import { randomBytes } from 'node:crypto';
import type { Reporter } from '../events';
import { LIMITS } from '../limits';
import type { Settings } from '../options/schema';
import { readSession, writeSession, type LoginHandle, type Session } from './format';
import type { Sealer } from './seal';
import { SessionCache, type OpenedCookie } from './session-cache';

const RENEWALS_PER_IDLE_PERIOD = 10;
/**
 * The pause before a renewal is sent again. The requests of one page all carry the old cookie, and
 * need only one new one between them.
 */
const RENEWAL_RESEND_MS = 10_000;

/** Turns sessions into cookie values and back, within their lifetimes. */
export class Sessions {
  readonly #sealer: Sealer;
  readonly #reporter: Reporter;
  readonly #idleMs: number;
  readonly #absoluteMs: number;
  readonly #renewalMs: number;
  readonly #cache = new SessionCache();

  constructor(sealer: Sealer, lifetimes: Settings['session'], reporter: Reporter) {
    this.#sealer = sealer;
    this.#reporter = reporter;
    this.#idleMs = lifetimes.idleSeconds * 1000;
    this.#renewalMs = this.#idleMs / RENEWALS_PER_IDLE_PERIOD;
    this.#absoluteMs = lifetimes.absoluteSeconds * 1000;
  }

  create(
    facts: LoginHandle &
      Pick<Session, 'user' | 'generation' | 'storeId' | 'logoutId' | 'createdAt'>,
  ): Session {
    const { createdAt } = facts;
    return {
      ...facts,
      id: randomBytes(16).toString('base64url'),
      endsAt: createdAt + this.#absoluteMs,
      renewedAt: createdAt,
      checkedAt: createdAt,
    };
  }

  /** The cookie, if it is genuine and has not expired. Its session may have been revoked. */
  open(cookie: string, now: number): OpenedCookie | undefined {
    const cached = this.#cache.get(cookie);
    const opened = cached ?? this.#decrypt(cookie);
    if (!opened || !this.isLive(opened.session, now)) return undefined;
    if (!cached) this.#cache.add(cookie, opened);
    return opened;
  }

  noteRenewal(opened: OpenedCookie, now: number): void {
    const age = now - opened.session.renewedAt;
    opened.renewAfterMs = age + Math.min(this.#renewalMs, RENEWAL_RESEND_MS);
  }

  /**
   * Seals a session into a cookie's value. If it is too long, the groups are left out, and then the
   * names and email.
   */
  seal(session: Session): string {
    const cookie = this.#sealer.seal(writeSession(session));
    if (cookie.length <= LIMITS.cookieValueCharacters) return cookie;

    this.#reporter.warnOnce(
      'profile_too_large',
      'A profile does not fit in the session cookie. Group guards will fetch it when they need it.',
    );
    const { groups, ...withoutGroups } = session.user;
    const { consId, accountId } = session.user;
    return this.seal({ ...session, user: groups ? withoutGroups : { consId, accountId } });
  }

  /** The session in a genuine cookie, even one that has expired. */
  unseal(cookie: string): Session | undefined {
    return this.#decrypt(cookie)?.session;
  }

  isLive({ createdAt, endsAt, renewedAt }: Session, now: number): boolean {
    return now < Math.min(endsAt, createdAt + this.#absoluteMs, renewedAt + this.#idleMs);
  }

  #decrypt(cookie: string): OpenedCookie | undefined {
    const unsealed = this.#sealer.unseal(cookie);
    if (!unsealed) return undefined;
    const session = readSession(unsealed.text);
    return {
      session,
      renewAfterMs: unsealed.usedOldSecret ? 0 : this.#renewalMs,
      latestCheck: undefined,
    };
  }
}
