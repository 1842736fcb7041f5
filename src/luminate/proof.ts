import { LuminateSsoError } from '../errors';
import { isSigned, type SignatureRules } from './signature';
import { isTimestamp } from './timestamp';

/** Who a visitor says they are, with the evidence. Nothing in it has been checked. */
export interface Claim {
  readonly consId: string;
  readonly timestamp: string;
  readonly signature: string;
  readonly loginTestUrl: string;
}

/**
 * An id may have no leading zero, so that each person has one spelling and 0, which means
 * anonymous, is refused.
 */
export function isConsId(text: string): boolean {
  return /^[1-9]\d{0,18}$/.test(text);
}

/** Luminate empties a placeholder that it does not know, or leaves it as typed. */
export function isUnfilled(value: string): boolean {
  return value === '' || value.startsWith('${');
}

/** Checks the hash of id, timestamp and secret, and returns the timestamp that it vouches for. */
export function verifyProof(
  { consId, timestamp, signature }: Claim,
  rules: SignatureRules,
): number {
  if (isUnfilled(timestamp) || isUnfilled(signature)) {
    throw new LuminateSsoError(
      'placeholders_unfilled',
      "The identity proof's placeholders were left unfilled. If every sign-in fails, the doctor " +
        "says whether to set identityProof: 'back-channel' or bridgePage.",
    );
  }
  if (
    !isConsId(consId) ||
    !isTimestamp(timestamp) ||
    !isSigned(consId + timestamp, signature, rules)
  ) {
    throw new LuminateSsoError(
      'proof_invalid',
      'The identity proof does not match the cons_id. It was forged, or apiSecret is wrong.',
    );
  }
  return Number(timestamp);
}
