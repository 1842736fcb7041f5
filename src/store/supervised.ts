import { LuminateSsoError, nameFailure } from '../errors';
import { withDeadline } from '../io/deadline';
import { LIMITS } from '../limits';
import type { LuminateSsoStore } from './store';

/** Gives any store a deadline and coded errors, and keeps a synchronous one synchronous. */
export class SupervisedStore {
  /** Whether the latest call to settle failed. */
  isFailing = false;
  readonly #store: LuminateSsoStore;

  constructor(store: LuminateSsoStore) {
    this.#store = store;
  }

  get(key: string): string | undefined | Promise<string | undefined> {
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

  #supervise<T>(call: () => T | PromiseLike<T>): T | Promise<T> {
    let result;
    try {
      result = call();
    } catch (error) {
      throw toStoreError(error);
    }
    if (!isPromiseLike(result)) return result;
    const supervised = withDeadline(result, LIMITS.storeCallMs, tooSlow).then(
      (value) => {
        this.isFailing = false;
        return value;
      },
      (error: unknown) => {
        this.isFailing = true;
        throw toStoreError(error);
      },
    );
    // A caller may drop this call when its next one throws; that must not crash the process.
    supervised.catch(() => undefined);
    return supervised;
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
