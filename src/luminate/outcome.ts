import { LuminateSsoError } from '../errors';
import { errorFromCode, LOGIN_REFUSALS, NOT_LOGGED_IN } from './error-codes';
import { isUnfilled, type Claim } from './proof';

export interface RedirectUrls {
  readonly success: string;
  readonly error: string;
}

type Outcome = Claim | 'anonymous' | 'wrong_password';

/**
 * Adds the placeholders that `readOutcome` reads back. The proof cannot be called `ts` or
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

export function readOutcome(parameters: URLSearchParams, sentPassword: boolean): Outcome {
  const code = parameters.get('code');
  const read = (name: string) => parameters.get(name) ?? '';
  const consId = read('cons_id');

  if (isUnfilled(code ?? consId)) {
    throw new LuminateSsoError(
      'placeholders_unfilled',
      'Luminate left the placeholder for cons_id or the error code unfilled, so its answer is unknown.',
    );
  }
  if (code !== null) {
    if (code === NOT_LOGGED_IN) return 'anonymous';
    if (sentPassword && LOGIN_REFUSALS.includes(code)) return 'wrong_password';
    throw errorFromCode(code);
  }
  if (consId === '0') return 'anonymous';
  return {
    consId,
    timestamp: read('proof_ts'),
    signature: read('proof'),
    loginTestUrl: read('login_test_url'),
  };
}
