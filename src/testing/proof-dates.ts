/** Within the default replay window, with a second to spare on the side that time moves away from. */
const EARLIEST = -9;
const LATEST = 10;

/**
 * Luminate's proof is the same for a whole second and is good only once, so a second sign-in would
 * have to wait. The test helpers date each person's proofs by a neighbouring second instead.
 */
export class ProofDates {
  /** For each person, the seconds that were used, oldest use first. */
  readonly #used = new Map<string, number[]>();

  /** Past seconds come first: a future one would be spent when a real sign-in reaches it. */
  next(consId: string, now: number): number {
    const past = Array.from({ length: 1 - EARLIEST }, (_, index) => now - index);
    const future = Array.from({ length: LATEST }, (_, index) => now + 1 + index);
    const usable = [...past, ...future];
    const used = (this.#used.get(consId) ?? []).filter((second) => usable.includes(second));
    // When all are used, the app has probably been replaced by a fresh one since the oldest.
    const second = usable.find((one) => !used.includes(one)) ?? used.shift() ?? now;
    this.#used.set(consId, [...used, second]);
    return second;
  }
}
