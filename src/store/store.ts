/**
 * Holds what the instances of an app must share: which sessions have been ended, and which of
 * Luminate's answers have been used. An entry must last its whole `ttlSeconds`. A method that cannot
 * do its job must throw or reject, and nobody is then let in.
 */
export interface LuminateSsoStore {
  /** The value, or `undefined` if there is none or it has expired. */
  get(key: string): string | undefined | PromiseLike<string | undefined>;
  /** Writes the value, replacing any other. */
  set(key: string, value: string, ttlSeconds: number): void | PromiseLike<void>;
  /** Atomically writes the value unless the key is there, and says whether it did. */
  add(key: string, value: string, ttlSeconds: number): boolean | PromiseLike<boolean>;
}

/** A stored value as text. Some clients give bytes, or make a number of what looks like one. */
export function textOf(value: unknown): string | undefined {
  const isText = typeof value === 'string' || Number.isFinite(value) || Buffer.isBuffer(value);
  return isText ? String(value) : undefined;
}
