const STATUS_BY_CODE = {
  invalid_options: 500,
  not_mounted: 500,

  login_required: 401,
  group_required: 403,
  access_denied: 403,
  login_refused: 403,
  logged_out: 403,

  cookies_required: 400,
  browser_mismatch: 400,
  state_invalid: 400,
  state_expired: 400,
  callback_malformed: 400,
  signature_missing: 400,
  signature_invalid: 400,
  outside_replay_window: 400,
  placeholders_unfilled: 400,
  proof_invalid: 400,
  proof_spent: 400,
  back_channel_failed: 400,
  login_not_recognised: 400,

  path_refused: 400,
  cross_origin: 403,
  method_not_allowed: 405,
  body_invalid: 400,
  body_too_large: 413,
  query_too_long: 414,

  api_key_refused: 502,
  luminate_error: 502,
  luminate_unavailable: 503,
  profile_unavailable: 503,
  login_hook_failed: 503,
  store_unavailable: 503,
  store_full: 503,
} as const;

/** The stable name of a failure. `docs/troubleshooting.md` explains each. */
export type LuminateSsoErrorCode = keyof typeof STATUS_BY_CODE;

/**
 * Every failure of this package. The message is for the operator and holds no secret; show
 * visitors the code.
 *
 * @example
 * try {
 *   await sso.revokeSessions('1001');
 * } catch (error) {
 *   if (error instanceof LuminateSsoError) console.error(error.code);
 * }
 */
export class LuminateSsoError extends Error {
  override readonly name = 'LuminateSsoError';
  /** What went wrong, in a form that programs can rely on. */
  readonly code: LuminateSsoErrorCode;
  /** The HTTP status that goes with the code. */
  readonly status: number;

  constructor(code: LuminateSsoErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.status = STATUS_BY_CODE[code];
  }
}

export const ERROR_CODES = Object.keys(STATUS_BY_CODE) as LuminateSsoErrorCode[];

export function isErrorCode(text: string | undefined): text is LuminateSsoErrorCode {
  return text !== undefined && Object.hasOwn(STATUS_BY_CODE, text);
}

export function statusOf(code: LuminateSsoErrorCode): number {
  return STATUS_BY_CODE[code];
}

/** Gives back a caught error if it is one of ours. Anything else is a bug, and is thrown again. */
export function asSsoError(error: unknown): LuminateSsoError {
  if (error instanceof LuminateSsoError) return error;
  throw error;
}

/** Names another library's error without quoting it: its message may hold a URL or a password. */
export function nameFailure(error: unknown): string {
  const redisStyleCode = /^[A-Z]{3,}(?= )/.exec(textIn(error, 'message') ?? '')?.[0];
  return textIn(error, 'code') ?? redisStyleCode ?? textIn(error, 'name') ?? 'unknown error';
}

/** Names an error from the app's own hook, and the line that threw it. */
export function locateFailure(error: unknown): string {
  const frame = /^ +(at .+)$/m.exec(textIn(error, 'stack') ?? '')?.[1];
  return frame ? `${nameFailure(error)} ${frame}` : nameFailure(error);
}

/** Any value can be thrown, even one whose getters throw, and reporting it must not fail too. */
export function fieldOf(thrown: unknown, name: string): unknown {
  try {
    return (thrown as Record<string, unknown>)[name];
  } catch {
    return undefined;
  }
}

export function textIn(thrown: unknown, name: string): string | undefined {
  const value = fieldOf(thrown, name);
  return typeof value === 'string' ? value : undefined;
}
