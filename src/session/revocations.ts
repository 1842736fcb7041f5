import { randomBytes } from 'node:crypto';
import { asSsoError, LuminateSsoError } from '../errors';
import type { Reporter, SessionEndReason } from '../events';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import type { SupervisedStore } from '../store/supervised';
import type { Session } from './format';
import { remembered } from './remembered';
import { WaitingSignOuts, type EndedSession } from './waiting-sign-outs';

/** How long a remote store's answer is reused, and so how late another instance's logout is seen. */
const ANSWER_LIFETIME_MS = 1000;
/** Entries outlast the sessions that they end by this much, for instances whose clocks differ. */
const CLOCK_MARGIN_SECONDS = 300;

interface StoreAnswer {
  readonly askedAt: number;
  readonly isRevoked: Promise<boolean>;
  /** The store has answered, and found no revocation. */
  isCleared: boolean;
}

interface Entry {
  readonly sessionId: string;
  expiresAt: number;
}

const sessionKey = ({ id }: Pick<Session, 'id'>) => `session:${id}`;
const personKey = (consId: string) => `person:${consId}`;
const asEnded = ({ id, createdAt, endsAt, user: { consId } }: Session): EndedSession => ({
  id,
  createdAt,
  endsAt,
  consId,
});

/**
 * Ends sessions for every copy of their cookie. Revoking a person gives them a new random
 * generation, which only later sessions carry, so no two clocks are ever compared.
 */
export class Revocations {
  readonly #store: SupervisedStore;
  readonly #reporter: Reporter;
  /** A remote store's latest answer about each session. */
  readonly #answers = remembered<StoreAnswer>();
  /** The sessions that this process has revoked, and whether the store has taken each revocation. */
  readonly #revokedHere = remembered<boolean>();
  /** For each person, the session entries that this process has written or is writing. */
  readonly #entries = remembered<Entry[]>();
  readonly #waiting = new WaitingSignOuts(async (session) => {
    if (!this.#revokedHere.get(session.id)) await this.#storeRevocation(session);
  });

  constructor(store: SupervisedStore, reporter: Reporter) {
    this.#store = store;
    this.#reporter = reporter;
  }

  async generationOf(consId: string): Promise<string> {
    return (await this.#store.get(personKey(consId))) ?? '';
  }

  async revokeSession(session: Session, reason: SessionEndReason): Promise<void> {
    await this.#storeRevocation(asEnded(session));
    this.#reporter.emit({ type: 'session_ended', consId: session.user.consId, reason });
  }

  /** A sign-out cannot wait for the store to recover, so it holds in this process whatever that does. */
  async signOut(session: Session): Promise<void> {
    const { consId } = session.user;
    const wasStored = this.#revokedHere.get(session.id);
    if (wasStored) return;
    this.#revokedHere.set(session.id, false);
    try {
      await this.#storeRevocation(asEnded(session));
    } catch (thrown) {
      const { code, message } = asSsoError(thrown);
      const loss = `cons_id ${consId} has signed out, but a copy of their cookie could not be revoked beyond this process.`;
      const outlook = this.#waiting.add(asEnded(session))
        ? 'It will be once the store works again, unless this process ends first.'
        : 'Too many are waiting for the store, so call revokeSessions once it works again.';
      this.#reporter.everyError(new LuminateSsoError(code, `${loss} ${outlook} ${message}`));
    }
    if (wasStored === undefined) this.#reporter.emit({ type: 'logout', consId });
  }

  async #storeRevocation(session: EndedSession): Promise<void> {
    const { consId } = session;
    const secondsLeft = Math.ceil((session.endsAt - Date.now()) / 1000);
    // The entry lasts at least the session's whole length, in case our clock is ahead and is then
    // set right.
    const wholeLength = (session.endsAt - session.createdAt) / 1000;
    const ttlSeconds = Math.max(secondsLeft + CLOCK_MARGIN_SECONDS, wholeLength);

    // One person must not be able to fill the store by signing out. Past the limit, all their
    // sessions are revoked, which takes a single entry.
    const others = this.#liveEntries(consId).filter(({ sessionId }) => sessionId !== session.id);
    if (others.length < LIMITS.logoutsPerPerson) {
      // The entry is counted before it is written, since many sign-outs may be under way at once.
      const entry = { sessionId: session.id, expiresAt: Date.now() + ttlSeconds * 1000 };
      this.#entries.set(consId, [...others, entry]);
      await this.#store.set(sessionKey(session), '1', ttlSeconds).catch((error: unknown) => {
        entry.expiresAt = 0;
        throw error;
      });
    } else {
      await this.revokePerson(consId);
    }
    this.#revokedHere.set(session.id, true);
    this.#answers.delete(session.id);
  }

  async revokePerson(consId: string): Promise<void> {
    const generation = randomBytes(9).toString('base64url');
    // The entry lasts as long as the longest session that any options allow. An administrator's
    // script may call this with a shorter `absoluteSeconds` than the app has.
    const ttlSeconds = LIMITS.sessionSeconds + CLOCK_MARGIN_SECONDS;
    await this.#store.set(personKey(consId), generation, ttlSeconds);
    this.#answers.clear();
    this.#reporter.emit({ type: 'sessions_revoked', consId });
  }

  /** Makes the next check ask the store, however recent its last answer is. */
  forgetAnswer(session: Session): void {
    this.#answers.delete(session.id);
  }

  /** Whether this process revoked the session. The store is not asked, so `false` proves nothing. */
  isKnownRevoked(session: Session): boolean {
    return this.#revokedHere.has(session.id);
  }

  /** Whether a revocation can be ruled out without waiting. */
  isKnownUnrevoked(session: Session, now: number): boolean {
    if (this.isKnownRevoked(session)) return false;
    if (this.#store.isRemote) return this.#freshAnswer(session, now)?.isCleared === true;
    const entry = this.#store.peek(sessionKey(session));
    const generation = this.#store.peek(personKey(session.user.consId));
    return entry !== null && generation !== null && !judge(session, entry, generation);
  }

  /** A synchronous store is asked every time; a remote one at most once a second per session. */
  async isRevoked(session: Session): Promise<boolean> {
    if (this.isKnownRevoked(session)) return true;
    const askedAt = Date.now();
    const known = this.#freshAnswer(session, askedAt);
    if (known) return known.isRevoked;

    const answer: StoreAnswer = { askedAt, isRevoked: this.#ask(session), isCleared: false };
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

  #liveEntries(consId: string): Entry[] {
    const now = Date.now();
    return (this.#entries.get(consId) ?? []).filter(({ expiresAt }) => expiresAt > now);
  }

  #freshAnswer(session: Session, now: number): StoreAnswer | undefined {
    const answer = this.#answers.get(session.id);
    return answer && isRecent(answer.askedAt, ANSWER_LIFETIME_MS, now) ? answer : undefined;
  }

  async #ask(session: Session): Promise<boolean> {
    const [entry, generation] = await Promise.all([
      this.#store.get(sessionKey(session)),
      this.#store.get(personKey(session.user.consId)),
    ]);
    return judge(session, entry, generation);
  }
}

function judge(
  session: Session,
  entry: string | undefined,
  generation: string | undefined,
): boolean {
  return Boolean(entry) || (generation ?? session.generation) !== session.generation;
}
