import { LuminateSsoError } from '../errors';
import { errorFromCode, isAboutAccount, NOT_LOGGED_IN } from './error-codes';
import { isUnfilled, type Claim } from './proof';

export interface RedirectUrls {
  readonly success: string;
  readonly error: string;
}

/**
 * Adds the placeholders that `readClaim` reads back. The proof cannot be called `ts` or
 * `signature`: Luminate appends those names itself.
 */
export function outcomeUrls(
  urlWithQuery: string,
  wanted: { proof: boolean; loginTestUrl: boolean },
): RedirectUrls {
  let success = urlWithQuery + '&cons_id=${loginResponse/cons_id}';
  if (wanted.proof) {
    success += '&proof_ts=${loginResponse/timestamp}&proof=${loginResponse/signature}';
  }
  if (wanted.loginTestUrl) success += '&login_test_url=${loginResponse/login_test_url}';
  return { success, error: urlWithQuery + '&cons_id=0&code=${errorResponse/code}' };
}

/** For an answer from `login`: Luminate's code, if it is about the visitor and not about the site. */
export function readRefusal(parameters: URLSearchParams): string | undefined {
  const code = parameters.get('code') ?? (parameters.get('cons_id') === '0' ? NOT_LOGGED_IN : '');
  return isAboutAccount(code) ? code : undefined;
}

/**
 * Reads an answer from `login` on a site that may fill in no placeholder at all. Which of the two
 * redirects it chose still shows whether the password was right.
 */
export function readBareLogin(parameters: URLSearchParams): {
  refusal?: string;
  claim?: Claim | undefined;
} {
  const [code, consId] = [parameters.get('code'), parameters.get('cons_id') ?? ''];
  const refusal = code !== null && isUnfilled(code) ? NOT_LOGGED_IN : readRefusal(parameters);
  if (refusal) return { refusal };
  return code === null && isUnfilled(consId) ? {} : { claim: readClaim(parameters) };
}

/** Who Luminate says is logged in, or `undefined` for nobody. Any other answer throws. */
export function readClaim(parameters: URLSearchParams): Claim | undefined {
  const code = parameters.get('code');
  const read = (name: string) => parameters.get(name) ?? '';
  const consId = read('cons_id');

  if (isUnfilled(code ?? consId)) {
    throw new LuminateSsoError(
      'placeholders_unfilled',
      'Luminate left the placeholder for cons_id or the error code unfilled, so its answer is unknown. The option bridgePage does without them.',
    );
  }
  if (code !== null && code !== NOT_LOGGED_IN) throw errorFromCode(code);
  if (code !== null || consId === '0') return undefined;
  return {
    consId,
    timestamp: read('proof_ts'),
    signature: read('proof'),
    loginTestUrl: read('login_test_url'),
  };
}
