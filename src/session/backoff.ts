import { isRecent } from '../io/clock';

const FIRST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 30_000;

/** Keeps requests from waiting on a dead service: after a failure, one at a time tries it. */
export class Backoff {
  #pauseMs = 0;
  #pausedAt = 0;

  /**
   * Whether the caller should try the service now. During an outage, each `true` starts a longer
   * pause.
   */
  takeTurn(): boolean {
    if (isRecent(this.#pausedAt, this.#pauseMs)) return false;
    this.#pauseMs = Math.min(2 * this.#pauseMs, LONGEST_PAUSE_MS);
    this.#pausedAt = Date.now();
    return true;
  }

  failed(): void {
    this.#pauseMs ||= FIRST_PAUSE_MS;
    this.#pausedAt = Date.now();
  }

  succeeded(): void {
    this.#pauseMs = 0;
  }
}
