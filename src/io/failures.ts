import { isRecent } from './clock';

/** This many quick failures in a row are an outage. One or two are a blip. */
const FAILURES_IN_OUTAGE = 3;
/** A failure that takes this long is an outage by itself, since each page would wait for the next. */
const SLOW_FAILURE_MS = 1000;
/** How long a failure counts towards an outage. On a quiet site the next call may come hours later. */
const FAILURE_LIFETIME_MS = 30_000;

/** Tells a blip from an outage, by the latest calls to a service. */
export class Failures {
  #failedAt = 0;
  #inARow = 0;

  get isOutage(): boolean {
    return this.#recent >= FAILURES_IN_OUTAGE;
  }

  get #recent(): number {
    return isRecent(this.#failedAt, FAILURE_LIFETIME_MS) ? this.#inARow : 0;
  }

  /** Call this as a call begins, and then the function that it gives if that call fails. */
  beginCall(): () => void {
    const [startedAt, before] = [performance.now(), this.#recent];
    return () => {
      const recent = this.#recent;
      // Calls that were under way together count once, since one lost connection fails them all.
      const count = recent > before ? recent : recent + 1;
      this.#inARow = performance.now() - startedAt < SLOW_FAILURE_MS ? count : FAILURES_IN_OUTAGE;
      this.#failedAt = Date.now();
    };
  }

  noteSuccess(): void {
    this.#inARow = 0;
  }
}
