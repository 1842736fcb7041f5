import { setTimeout as sleep } from 'node:timers/promises';

/**
 * The seconds around now that a proof may be dated by. They lie within the default replay window,
 * with one to spare in the past because time moves on during a sign-in.
 */
const EARLIEST = -9;
const LATEST = 10;

/**
 * Luminate's proof is the same for a whole second and is good only once, so a second sign-in would
 * have to wait. The test helpers date each person's proofs by a neighbouring second instead.
 */
export class ProofDates {
  /** For each person, the seconds that were used, oldest use first. */
  readonly #used = new Map<string, number[]>();
  readonly #clock: () => number;

  constructor(clock: () => number) {
    this.#clock = clock;
  }

  /**
   * The second to date each proof of one sign-in by, as the app refuses the one before. When they
   * run out the true time is used, for an app whose replay window is too narrow for them.
   */
  async *forSignIn(consId: string): AsyncGenerator<number, undefined> {
    let second = this.#takeUnused(consId);
    if (!second) {
      // Every second is used, but the test may have started a fresh app since then.
      yield this.#takeOldest(consId);
      second = await this.#waitForUnused(consId);
    }
    yield second;
  }

  async #waitForUnused(consId: string): Promise<number> {
    for (;;) {
      const before = this.#clock();
      const second = this.#takeUnused(consId);
      if (second) return second;
      await sleep(1100);
      if (this.#clock() !== before) continue;
      throw new Error(
        `The test sign-in failed: the clock stands still, and every proof that cons_id ${consId} can have at this time is spent. Advance the fake clock by a second before each sign-in, or sign in once and keep the cookie.`,
      );
    }
  }

  /** Past seconds are used first, since a real sign-in would later find a future one spent. */
  #takeUnused(consId: string): number | undefined {
    const now = this.#clock();
    const past = Array.from({ length: 1 - EARLIEST }, (_, index) => now - index);
    const future = Array.from({ length: LATEST }, (_, index) => now + 1 + index);
    const usable = [...past, ...future];
    const used = (this.#used.get(consId) ?? []).filter((second) => usable.includes(second));
    const second = usable.find((one) => !used.includes(one));
    this.#used.set(consId, second ? [...used, second] : used);
    return second;
  }

  #takeOldest(consId: string): number {
    const [oldest = this.#clock(), ...others] = this.#used.get(consId) ?? [];
    this.#used.set(consId, [...others, oldest]);
    return oldest;
  }
}
