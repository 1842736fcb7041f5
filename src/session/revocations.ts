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

interface Answer {
  readonly askedAt: number;
  readonly isRevoked: Promise<boolean>;
  /** The store has answered, and found no revocation. */
  isCleared: boolean;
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
  /** A remote store's latest answer about each session. */
  readonly #answers = new LRUCache<string, Answer>({ max: LIMITS.rememberedChecks });
  readonly #revokedHere = new LRUCache<string, true>({ max: LIMITS.rememberedChecks });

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
    this.#revokedHere.set(session.id, true);
    this.#answers.delete(session.id);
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
    this.#answers.clear();
    this.#reporter.emit({ type: 'sessions_revoked', consId });
  }

  /** Whether this process revoked the session. The store is not asked, so `false` proves nothing. */
  isKnownRevoked(session: Session): boolean {
    return this.#revokedHere.has(session.id);
  }

  /** Whether a revocation can be ruled out without waiting. */
  isKnownUnrevoked(session: Session, now: number): boolean {
    if (this.#store.isRemote) return this.#freshAnswer(session, now)?.isCleared === true;
    const mark = this.#store.peek(sessionKey(session));
    const generation = this.#store.peek(personKey(session.user.consId));
    return mark !== null && generation !== null && !judge(session, mark, generation);
  }

  /** A synchronous store is asked every time; a remote one at most once a second per session. */
  async isRevoked(session: Session): Promise<boolean> {
    if (this.isKnownRevoked(session)) return true;
    const askedAt = Date.now();
    const known = this.#freshAnswer(session, askedAt);
    if (known) return known.isRevoked;

    const answer: Answer = { askedAt, isRevoked: this.#ask(session), isCleared: false };
    if (this.#store.isRemote) this.#answers.set(session.id, answer);
    try {
      // A revocation made while we wait takes this object out of the cache, so it is not undone.
      answer.isCleared = !(await answer.isRevoked);
      return !answer.isCleared;
    } catch (error) {
      this.#answers.delete(session.id);
      throw error;
    }
  }

  #freshAnswer(session: Session, now: number): Answer | undefined {
    const answer = this.#answers.get(session.id);
    return answer && now - answer.askedAt < ANSWER_LIFETIME_MS ? answer : undefined;
  }

  async #ask(session: Session): Promise<boolean> {
    const [mark, generation] = await Promise.all([
      this.#store.get(sessionKey(session)),
      this.#store.get(personKey(session.user.consId)),
    ]);
    return judge(session, mark, generation);
  }
}

function judge(
  session: Session,
  mark: string | undefined,
  generation: string | undefined,
): boolean {
  return Boolean(mark) || (generation ?? session.generation) !== session.generation;
}
