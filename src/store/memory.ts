import { z } from 'zod';
import { checkOptions, optionsObject, wholeNumber } from '../options/check';
import { LuminateSsoError } from '../errors';
import { LIMITS } from '../limits';
import type { LuminateSsoStore } from './store';

/**
 * Options of {@link memoryStore}.
 *
 * @example
 * const options: MemoryStoreOptions = { maxEntries: 50_000 };
 */
export interface MemoryStoreOptions {
  /** When this many entries are live, new ones are refused. Default 200,000. */
  maxEntries?: number | undefined;
}

const schema = optionsObject({
  maxEntries: z.optional(wholeNumber(1, 10_000_000)).default(LIMITS.memoryStoreEntries),
});

/**
 * The default store. It serves one process, and forgets logouts when that process restarts.
 *
 * @example
 * luminateSso({ store: memoryStore({ maxEntries: 50_000 }) });
 */
export function memoryStore(options: MemoryStoreOptions = {}): LuminateSsoStore {
  return new MemoryStore(checkOptions('memoryStore', schema, options).maxEntries);
}

/** Not an LRU cache: evicting a live entry would bring a logged-out session back. */
export class MemoryStore implements LuminateSsoStore {
  readonly #entries = new Map<string, { value: string; expirySecond: number }>();
  readonly #maxEntries: number;
  #firstExpirySecond = Infinity;

  constructor(maxEntries: number) {
    this.#maxEntries = maxEntries;
  }

  get(key: string): string | undefined {
    const entry = this.#entries.get(key);
    return entry && Date.now() / 1000 < entry.expirySecond ? entry.value : undefined;
  }

  set(key: string, value: string, ttlSeconds: number): void {
    this.#dropExpired();
    if (this.#entries.size >= this.#maxEntries && !this.#entries.has(key)) {
      throw new LuminateSsoError(
        'store_full',
        `The memory store holds its limit of ${this.#maxEntries} live entries. Raise maxEntries, or use redisStore.`,
      );
    }
    // Whole seconds, so that a sweep is due at most once a second.
    const expirySecond = Math.ceil(Date.now() / 1000 + ttlSeconds);
    this.#entries.set(key, { value, expirySecond });
    this.#firstExpirySecond = Math.min(this.#firstExpirySecond, expirySecond);
  }

  add(key: string, value: string, ttlSeconds: number): boolean {
    if (this.get(key) !== undefined) return false;
    this.set(key, value, ttlSeconds);
    return true;
  }

  #dropExpired(): void {
    const now = Date.now() / 1000;
    if (now < this.#firstExpirySecond) return;
    let first = Infinity;
    this.#entries.forEach(({ expirySecond }, key) => {
      if (expirySecond <= now) this.#entries.delete(key);
      else first = Math.min(first, expirySecond);
    });
    this.#firstExpirySecond = first;
  }
}
