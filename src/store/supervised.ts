import { LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { withDeadline } from '../io/deadline';
import { Failures } from '../io/failures';
import { LIMITS } from '../limits';
import { describeFailure } from './failure';
import { textOf, type LuminateSsoStore } from './store';

const PROBE_PAUSE_MS = 1000;

/** Gives any store a deadline and coded errors. */
export class SupervisedStore {
  readonly #store: LuminateSsoStore;
  /** The one read that is under way while the store is down. */
  #probe: Promise<unknown> | undefined;
  #probedAt = 0;
  /** Only reads count, since a full store can still be read. */
  readonly #failures = new Failures();

  constructor(store: LuminateSsoStore) {
    this.#store = store;
  }

  get isDown(): boolean {
    return this.#failures.isOutage;
  }

  /**
   * Asks for these keys in order. While the store is down, reads wait for one probe, and do not pile
   * up in the client's queue.
   */
  get(...keys: string[]): Promise<(string | undefined)[]> {
    const probe = this.#probe ?? (this.isDown && this.#beginProbe(true));
    return probe ? probe.then(() => this.#read(keys, true)) : this.#read(keys, true);
  }

  /** Looks in the background whether the store is back, at most once a second. */
  probe(): void {
    if (this.#probe || isRecent(this.#probedAt, PROBE_PAUSE_MS)) return;
    this.#beginProbe(false).catch(() => undefined);
  }

  async set(key: string, value: string, ttlSeconds: number): Promise<void> {
    await this.#supervise(() => this.#store.set(key, value, ttlSeconds));
  }

  async add(key: string, value: string, ttlSeconds: number): Promise<boolean> {
    // Only `true` counts. A driver's result object is truthy even when it reports that nothing was
    // written.
    const added: unknown = await this.#supervise(() => this.#store.add(key, value, ttlSeconds));
    return added === true;
  }

  #beginProbe(isAwaited: boolean): Promise<unknown> {
    this.#probedAt = Date.now();
    return (this.#probe = this.#read(['probe'], isAwaited).finally(
      () => (this.#probe = undefined),
    ));
  }

  async #read(keys: string[], isAwaited: boolean): Promise<(string | undefined)[]> {
    const answers = keys.map((key) => this.#ask(key));
    // A synchronous store makes nobody wait, so there is no reason to stop asking it.
    if (!answers.some(isPromiseLike)) return answers.map(readValue);
    const noteFailure = this.#failures.beginCall();
    try {
      const values = (await this.#supervise(() => Promise.all(answers), isAwaited)).map(readValue);
      this.#failures.noteSuccess();
      return values;
    } catch (error) {
      noteFailure();
      throw error;
    }
  }

  /** A failure is given back and not thrown, or the promises of the other keys would go unhandled. */
  #ask(key: string): unknown {
    try {
      return this.#store.get(key);
    } catch (error) {
      return toStoreError(error);
    }
  }

  async #supervise<T>(call: () => T | PromiseLike<T>, isAwaited = true): Promise<T> {
    try {
      const result = call();
      if (!isPromiseLike(result)) return result;
      return await withDeadline(result, LIMITS.storeCallMs, tooSlow, isAwaited);
    } catch (error) {
      throw toStoreError(error);
    }
  }
}

/** Only `undefined` and `null` mean "absent", since an absent revocation lets a session in. */
function readValue(answer: unknown): string | undefined {
  if (answer === undefined || answer === null) return undefined;
  if (answer instanceof LuminateSsoError) throw answer;
  const text = textOf(answer);
  if (text) return text;
  throw new LuminateSsoError(
    'store_unavailable',
    "The store's get gave neither the stored string nor undefined.",
  );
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
  return new LuminateSsoError('store_unavailable', describeFailure(cause), {
    cause,
  });
}
