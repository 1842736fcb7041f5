import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Reporter, SessionEndReason } from '../events';
import { LIMITS } from '../limits';
import type { SupervisedStore } from '../store/supervised';
import type { Session } from './format';

/** How long a remote store's answer is reused, and so how late another instance's logout is seen. */
const ANSWER_LIFETIME_MS = 1000;
/** Entries outlast the sessions that they end by this much, for instances whose clocks differ. */
const CLOCK_MARGIN_SECONDS = 300;

interface Verdict {
  isRevoked: boolean | Promise<boolean>;
  readonly until: number;
}

const sessionKey = (session: Session) => `session:${session.id}`;
const personKey = (consId: string) => `person:${consId}`;

/**
 * Ends sessions for every copy of their cookie. Revoking a person gives them a new random
 * generation, which only later sessions carry, so no two clocks are ever compared.
 */
export class Revocations {
  readonly #store: SupervisedStore;
  readonly #absoluteSeconds: number;
  readonly #reporter: Reporter;
  readonly #verdicts = new LRUCache<string, Verdict>({ max: LIMITS.rememberedChecks });

  constructor(store: SupervisedStore, absoluteSeconds: number, reporter: Reporter) {
    this.#store = store;
    this.#absoluteSeconds = absoluteSeconds;
    this.#reporter = reporter;
  }

  async generationOf(consId: string): Promise<string> {
    return (await this.#store.get(personKey(consId))) ?? '';
  }

  async revokeSession(session: Session, reason: SessionEndReason | 'logout'): Promise<void> {
    const secondsLeft = Math.ceil((session.endsAt - Date.now()) / 1000);
    await this.#store.set(sessionKey(session), '1', secondsLeft + CLOCK_MARGIN_SECONDS);
    this.#verdicts.set(session.id, { isRevoked: true, until: Infinity });
    const { consId } = session.user;
    this.#reporter.emit(
      reason === 'logout' ? { type: 'logout', consId } : { type: 'session_ended', consId, reason },
    );
  }

  async revokePerson(consId: string): Promise<void> {
    const generation = randomBytes(9).toString('base64url');
    await this.#store.set(
      personKey(consId),
      generation,
      this.#absoluteSeconds + CLOCK_MARGIN_SECONDS,
    );
    this.#verdicts.clear();
    this.#reporter.emit({ type: 'sessions_revoked', consId });
  }

  /** Answers without asking the store, so `false` proves nothing. */
  isKnownRevoked(session: Session): boolean {
    return this.#verdicts.get(session.id)?.isRevoked === true;
  }

  /** A synchronous store is asked every time; a remote one at most once a second per session. */
  isRevoked(session: Session, now: number): boolean | Promise<boolean> {
    const known = this.#verdicts.get(session.id);
    if (known && now < known.until) return known.isRevoked;

    const mark = this.#store.get(sessionKey(session));
    const generation = this.#store.get(personKey(session.user.consId));
    if (!(mark instanceof Promise || generation instanceof Promise)) {
      return judge(session, mark, generation);
    }

    // The answer lands on this object, so it cannot undo a revocation made in the meantime.
    const verdict: Verdict = {
      until: now + ANSWER_LIFETIME_MS,
      isRevoked: Promise.all([mark, generation]).then(
        (answers) => (verdict.isRevoked = judge(session, ...answers)),
        (error: unknown) => {
          this.#verdicts.delete(session.id);
          throw error;
        },
      ),
    };
    this.#verdicts.set(session.id, verdict);
    return verdict.isRevoked;
  }
}

function judge(
  session: Session,
  mark: string | undefined,
  generation: string | undefined,
): boolean {
  return Boolean(mark) || (generation ?? session.generation) !== session.generation;
}
