import { setImmediate as nextTurn } from 'node:timers/promises';
import { LIMITS } from '../limits';

const RETRY_MS = 1000;

/** Holds the revocations that the store has refused, and writes them once it works again. */
export class WaitingWrites {
  /** By the store's key, with the next to be tried first. */
  readonly #waiting = new Map<string, () => Promise<void>>();
  readonly #underWay = new Map<string, Promise<void>>();
  #isRetrying = false;

  has(key: string): boolean {
    return this.#waiting.has(key);
  }

  /** Gives `false` if too many are waiting already. */
  add(key: string, write: () => Promise<void>): boolean {
    if (this.#waiting.size >= LIMITS.waitingSignOuts) return false;
    this.#waiting.set(key, write);
    if (!this.#isRetrying) this.#retrySoon();
    return true;
  }

  /** Makes the write that waits under this key, if one does. It rejects if the store refuses again. */
  async writeNow(key: string): Promise<void> {
    const write = this.#waiting.get(key);
    if (!write) return;
    const attempt = this.#underWay.get(key) ?? write().finally(() => this.#underWay.delete(key));
    this.#underWay.set(key, attempt);
    await attempt;
    this.#waiting.delete(key);
  }

  #retrySoon(): void {
    this.#isRetrying = true;
    // The timer must not keep a process alive that is shutting down.
    setTimeout(() => void this.#retry(), RETRY_MS).unref();
  }

  /** It goes on while the store takes most writes, so one that is still down gets one a second. */
  async #retry(): Promise<void> {
    let lead = 0;
    for (const [key, write] of this.#waiting) {
      try {
        await this.writeNow(key);
        lead++;
      } catch {
        // It goes to the back, in case the store refuses only this one.
        this.#waiting.delete(key);
        this.#waiting.set(key, write);
        if (--lead < 0) return this.#retrySoon();
      }
      // A store that answers at once would otherwise let no request in until the last write.
      await nextTurn();
    }
    this.#isRetrying = false;
  }
}
