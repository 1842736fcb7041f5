import { createHash, timingSafeEqual } from 'node:crypto';

export type SignatureAlgorithm = 'md5' | 'sha1';

export interface SignatureRules {
  readonly apiSecret: readonly string[];
  readonly signatureAlgorithm?: SignatureAlgorithm | undefined;
}

export function algorithmOf(signature: string): SignatureAlgorithm | undefined {
  if (/^[0-9a-f]{32}$/i.test(signature)) return 'md5';
  if (/^[0-9a-f]{40}$/i.test(signature)) return 'sha1';
  return undefined;
}

/** Luminate signs by hashing the text with the API secret appended; it uses no HMAC. */
export function isSigned(text: string, signature: string, rules: SignatureRules): boolean {
  const algorithm = algorithmOf(signature);
  if (!algorithm || algorithm !== (rules.signatureAlgorithm ?? algorithm)) return false;
  const given = Buffer.from(signature, 'hex');
  return rules.apiSecret.some((secret) =>
    timingSafeEqual(createHash(algorithm).update(text).update(secret).digest(), given),
  );
}
