import { LuminateSsoError } from '../errors';
import { algorithmOf, isSigned, type SignatureAlgorithm, type SignatureRules } from './signature';
import { isTimestamp } from './timestamp';

const SIGNATURE_PREFIX = '&signature=';

interface SignedRedirect {
  /** Only the parameters that the signature covers. */
  readonly parameters: URLSearchParams;
  readonly timestamp: number;
  readonly algorithm: SignatureAlgorithm | undefined;
  /**
   * Whether the signed text ended with the characters `&signature=`. Blackbaud's reference leaves
   * them out and one public integration includes them, so we accept both.
   */
  readonly hashIncludesParameterName: boolean;
}

/**
 * Verifies the raw query of a redirect. This shows that Luminate relayed it, and not who the
 * visitor is: Luminate signs whatever a caller writes.
 */
export function verifyRedirect(query: string, rules: SignatureRules): SignedRedirect {
  const all = new URLSearchParams(query);
  if (new Set(all.keys()).size !== all.size) {
    throw new LuminateSsoError('callback_malformed', 'The redirect repeats a parameter.');
  }

  const end = query.indexOf(SIGNATURE_PREFIX);
  const signature = all.get('signature');
  if (end < 0 || !signature) {
    throw new LuminateSsoError(
      'signature_missing',
      'The redirect is not signed. Check that Luminate has an API secret key, and that apiKey is right.',
    );
  }

  const text = query.slice(0, end);
  const hashIncludesParameterName = !isSigned(text, signature, rules);
  if (hashIncludesParameterName && !isSigned(text + SIGNATURE_PREFIX, signature, rules)) {
    throw new LuminateSsoError(
      'signature_invalid',
      "The redirect's signature does not match. If every sign-in fails, apiSecret or " +
        'signatureAlgorithm is wrong, or a proxy rewrites the query.',
    );
  }

  const parameters = new URLSearchParams(text);
  const timestamp = String(parameters.get('ts'));
  if (!isTimestamp(timestamp)) {
    throw new LuminateSsoError('callback_malformed', 'The redirect has no ts in Unix seconds.');
  }
  return {
    parameters,
    timestamp: Number(timestamp),
    algorithm: algorithmOf(signature),
    hashIncludesParameterName,
  };
}
