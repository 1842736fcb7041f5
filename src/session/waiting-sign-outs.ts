import { LIMITS } from '../limits';
import type { Session } from './format';

const RETRY_MS = 1000;

/** What the store needs to know of a session that has ended. */
export type EndedSession = Pick<Session, 'id' | 'createdAt' | 'endsAt'> & {
  readonly consId: string;
};

/** Holds the sign-outs that the store has refused, and writes them once it works again. */
export class WaitingSignOuts {
  readonly #write: (session: EndedSession) => Promise<void>;
  /** By session id, with the next to be tried first. */
  readonly #waiting = new Map<string, EndedSession>();
  #isRetrying = false;

  constructor(write: (session: EndedSession) => Promise<void>) {
    this.#write = write;
  }

  /** Gives `false` if too many are waiting already. */
  add(session: EndedSession): boolean {
    if (this.#waiting.size >= LIMITS.waitingSignOuts && !this.#waiting.has(session.id)) {
      return false;
    }
    this.#waiting.set(session.id, session);
    if (!this.#isRetrying) this.#retrySoon();
    return true;
  }

  #retrySoon(): void {
    this.#isRetrying = true;
    // The timer must not keep a process alive that is shutting down.
    setTimeout(() => void this.#retry(), RETRY_MS).unref();
  }

  /** One write is under way at a time, so a store that is still down gets one a second. */
  async #retry(): Promise<void> {
    for (const [id, session] of this.#waiting) {
      const isWritten = await this.#write(session).then(
        () => true,
        () => false,
      );
      this.#waiting.delete(id);
      if (isWritten) continue;
      // It goes to the back, in case the store refuses only this one.
      if (Date.now() < session.endsAt) this.#waiting.set(id, session);
      return this.#retrySoon();
    }
    this.#isRetrying = false;
  }
}
