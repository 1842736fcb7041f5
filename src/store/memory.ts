import { z } from 'zod';
import { checkOptions, optionsObject, wholeNumber } from '../options/check';
import { LuminateSsoError } from '../errors';
import { LIMITS } from '../limits';
import type { LuminateSsoStore } from './store';

/** Options of {@link memoryStore}. */
export interface MemoryStoreOptions {
  /** When this many entries are live, new ones are refused. Default 200,000. */
  maxEntries?: number | undefined;
}

const schema = optionsObject({
  maxEntries: z.optional(wholeNumber(1, 10_000_000)).default(LIMITS.memoryStoreEntries),
});

/**
 * A store for one process. When that process restarts, everybody is signed out.
 *
 * @throws `invalid_options` for a wrong option.
 * @example
 * luminateSso({ store: memoryStore({ maxEntries: 50_000 }) });
 */
export function memoryStore(options: MemoryStoreOptions = {}): LuminateSsoStore {
  return new MemoryStore(checkOptions('memoryStore', schema, options).maxEntries);
}

const SWEEP_EVERY_MS = 10_000;

interface Entry {
  readonly value: string;
  readonly expirySecond: number;
  /** The same moment by `performance.now()`, which does not move when the clock is set. */
  readonly steadyExpirySecond: number;
}

/**
 * This is not an LRU cache, because evicting a live entry would bring a signed-out session back.
 */
class MemoryStore implements LuminateSsoStore {
  readonly #entries = new Map<string, Entry>();
  readonly #maxEntries: number;
  #firstExpirySecond = Infinity;
  #sweptAt = performance.now();

  constructor(maxEntries: number) {
    this.#maxEntries = maxEntries;
  }

  get(key: string): string | undefined {
    const entry = this.#entries.get(key);
    return entry && Date.now() / 1000 < entry.expirySecond ? entry.value : undefined;
  }

  set(key: string, value: string, ttlSeconds: number): void {
    this.#dropExpired();
    if (this.#isFull() && !this.#entries.has(key)) {
      throw new LuminateSsoError(
        'store_full',
        `The memory store holds its limit of ${this.#maxEntries} live entries. Raise maxEntries, or use a database's store.`,
      );
    }
    // Expiry is rounded to whole seconds, so that a full store is swept at most once a second.
    const expirySecond = Math.ceil(Date.now() / 1000 + ttlSeconds);
    const steadyExpirySecond = Math.ceil(performance.now() / 1000 + ttlSeconds);
    this.#entries.set(key, { value, expirySecond, steadyExpirySecond });
    this.#firstExpirySecond = Math.min(this.#firstExpirySecond, expirySecond);
  }

  add(key: string, value: string, ttlSeconds: number): boolean {
    if (this.get(key) !== undefined) return false;
    this.set(key, value, ttlSeconds);
    return true;
  }

  #isFull(): boolean {
    return this.#entries.size >= this.#maxEntries;
  }

  /**
   * Deletes expired entries. While there is room, an entry must have expired by the steady clock
   * too, since a wall clock that has jumped ahead may yet be set back.
   */
  #dropExpired(): void {
    const [now, steadyNow, isFull] = [Date.now() / 1000, performance.now(), this.#isFull()];
    if (now < this.#firstExpirySecond) return;
    if (!isFull && steadyNow - this.#sweptAt < SWEEP_EVERY_MS) return;

    let first = Infinity;
    this.#entries.forEach(({ expirySecond, steadyExpirySecond }, key) => {
      const isOver = expirySecond <= now && (isFull || steadyExpirySecond <= steadyNow / 1000);
      if (isOver) this.#entries.delete(key);
      else first = Math.min(first, expirySecond);
    });
    this.#firstExpirySecond = first;
    this.#sweptAt = steadyNow;
  }
}
