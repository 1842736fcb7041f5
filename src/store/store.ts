/**
 * Holds what instances must share: spent proofs and revocations. An entry must last its whole
 * `ttlSeconds`. A method that cannot do its job throws or rejects, and nobody is let in.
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
