import { LuminateSsoError, nameFailure } from '../errors';
import { withDeadline } from '../io/deadline';
import { LIMITS } from '../limits';
import type { LuminateSsoStore } from './store';

/** Gives any store a deadline and coded errors. */
export class SupervisedStore {
  /** Whether the latest call to settle failed. */
  isFailing = false;
  /** Whether the store has ever answered with a promise. */
  isRemote = false;
  readonly #store: LuminateSsoStore;

  constructor(store: LuminateSsoStore) {
    this.#store = store;
  }

  /** The value, if the store gives it at once. `null` means that only `get` can tell. */
  peek(key: string): string | undefined | null {
    try {
      const value = this.#store.get(key);
      if (!isPromiseLike(value)) return value ?? undefined;
      this.isRemote = true;
      value.then(undefined, () => undefined);
    } catch {
      // `get` will meet the same failure, and report it.
    }
    return null;
  }

  get(key: string): Promise<string | undefined> {
    return this.#supervise(() => this.#store.get(key));
  }

  async set(key: string, value: string, ttlSeconds: number): Promise<void> {
    await this.#supervise(() => this.#store.set(key, value, ttlSeconds));
  }

  async add(key: string, value: string, ttlSeconds: number): Promise<boolean> {
    // A driver's result object is truthy even when it reports that nothing was written.
    const added: unknown = await this.#supervise(() => this.#store.add(key, value, ttlSeconds));
    return added === true;
  }

  async #supervise<T>(call: () => T | PromiseLike<T>): Promise<T> {
    try {
      const result = call();
      if (!isPromiseLike(result)) return result;
      this.isRemote = true;
      const value = await withDeadline(result, LIMITS.storeCallMs, tooSlow);
      this.isFailing = false;
      return value;
    } catch (error) {
      this.isFailing = this.isRemote;
      throw toStoreError(error);
    }
  }
}

function isPromiseLike<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | undefined)?.then === 'function';
}

function tooSlow(): LuminateSsoError {
  return new LuminateSsoError(
    'store_unavailable',
    `The store gave no answer within ${LIMITS.storeCallMs / 1000} s.`,
  );
}

function toStoreError(cause: unknown): LuminateSsoError {
  if (cause instanceof LuminateSsoError) return cause;
  return new LuminateSsoError('store_unavailable', `The store failed (${nameFailure(cause)}).`, {
    cause,
  });
}
