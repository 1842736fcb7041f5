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

  /**
   * The second to date this person's next proof by. Past seconds are used first, since a real
   * sign-in would later find a future one spent.
   */
  next(consId: string, now: number): number {
    const past = Array.from({ length: 1 - EARLIEST }, (_, index) => now - index);
    const future = Array.from({ length: LATEST }, (_, index) => now + 1 + index);
    const usable = [...past, ...future];
    const used = (this.#used.get(consId) ?? []).filter((second) => usable.includes(second));
    // If every second is used, the oldest is taken again. The test has probably started a fresh app
    // since then.
    const second = usable.find((one) => !used.includes(one)) ?? used.shift() ?? now;
    this.#used.set(consId, [...used, second]);
    return second;
  }
}
