import { LRUCache } from 'lru-cache';
import { asSsoError, LuminateSsoError } from '../errors';
import type { Reporter } from '../events';
import { LIMITS } from '../limits';
import type { LuminateClient } from '../luminate/client';
import type { Settings } from '../options/schema';
import { Backoff } from './backoff';
import type { Session } from './format';
import type { Revocations } from './revocations';

const SHORTEST_REDIRECT_INTERVAL_MS = 5 * 60_000;

interface Collaborators {
  readonly client: LuminateClient;
  readonly revocations: Revocations;
  readonly reporter: Reporter;
}

/** Keeps a session only while Luminate still has the same person logged in. */
export class Revalidation {
  readonly #intervalMs: number;
  readonly #allowsOutage: boolean;
  readonly #with: Collaborators;
  readonly #backoff = new Backoff();
  /** Newer than the cookie's own time, which is rewritten only now and then. */
  readonly #checkedAt = new LRUCache<string, number>({ max: LIMITS.rememberedChecks });
  readonly #underWay = new Map<string, Promise<boolean>>();

  constructor(settings: NonNullable<Settings['revalidate']>, collaborators: Collaborators) {
    this.#intervalMs = settings.everySeconds * 1000;
    this.#allowsOutage = settings.onOutage === 'allow';
    this.#with = collaborators;
  }

  lastCheckedAt(session: Session): number {
    return Math.max(session.checkedAt, this.#checkedAt.get(session.id) ?? 0);
  }

  markChecked(session: Session): void {
    this.#checkedAt.set(session.id, Date.now());
  }

  /** A session that the server cannot ask about is checked by sending its browser to Luminate. */
  isRedirectDue(session: Session, now: number): boolean {
    const interval = Math.max(this.#intervalMs, SHORTEST_REDIRECT_INTERVAL_MS);
    return !session.loginHandle && now - this.lastCheckedAt(session) >= interval;
  }

  /** Whether it is time for the server to ask Luminate about this session. */
  isCallDue(session: Session, now: number): boolean {
    return session.loginHandle !== '' && now - this.lastCheckedAt(session) >= this.#intervalMs;
  }

  async stillHolds(session: Session): Promise<boolean> {
    if (!this.isCallDue(session, Date.now())) return true;

    let check = this.#underWay.get(session.id);
    if (!check) {
      if (!this.#backoff.takeTurn()) return this.#duringOutage();
      check = this.#ask(session).finally(() => this.#underWay.delete(session.id));
      this.#underWay.set(session.id, check);
    }
    return check;
  }

  async #ask(session: Session): Promise<boolean> {
    const { client, revocations, reporter } = this.#with;
    let consId;
    try {
      consId = await client.whoIsLoggedIn(session.loginHandle);
    } catch (error) {
      this.#backoff.failed();
      reporter.error(asSsoError(error));
      return this.#duringOutage();
    }
    this.#backoff.succeeded();

    if (consId !== session.user.consId) {
      await revocations.revokeSession(session, consId ? 'user_changed' : 'luminate_logout');
      return false;
    }
    this.markChecked(session);
    return true;
  }

  #duringOutage(): true {
    if (this.#allowsOutage) return true;
    throw new LuminateSsoError(
      'luminate_unavailable',
      "A session is due for revalidation, Luminate is not answering, and onOutage is 'deny'.",
    );
  }
}
