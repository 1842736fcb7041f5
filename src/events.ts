import { locateFailure, type LuminateSsoError, type LuminateSsoErrorCode } from './errors';
import { isRecent } from './io/clock';

/**
 * The stable name of a setting that works but needs attention.
 *
 * @example
 * const accepted: LuminateSsoWarningCode[] = ['memory_store_in_production'];
 */
export type LuminateSsoWarningCode =
  | 'short_api_secret'
  | 'memory_store_in_production'
  | 'login_test_url_unusable'
  | 'luminate_logout_failed'
  | 'login_page_guarded'
  | 'profile_too_large'
  | 'hook_threw';

/**
 * What `onEvent` receives. Events are plain data and hold no secret, signature or cookie.
 *
 * @example
 * luminateSso({ onEvent: (event) => console.log(JSON.stringify(event)) });
 */
export type LuminateSsoEvent =
  | { type: 'login' | 'logout' | 'sessions_revoked'; consId: string }
  | { type: 'session_ended'; consId: string; reason: SessionEndReason }
  | { type: 'restart' | 'error'; code: LuminateSsoErrorCode; message: string }
  | { type: 'warning'; code: LuminateSsoWarningCode; message: string };

export type SessionEndReason = 'luminate_logout' | 'user_changed' | 'replaced';

const LOG_PAUSE_MS = 60_000;

/** Tells the operator what happens: through `onEvent`, or else sparingly on the console. */
export class Reporter {
  readonly #onEvent: ((event: LuminateSsoEvent) => unknown) | undefined;
  readonly #warned = new Set<LuminateSsoWarningCode>();
  readonly #loggedAt = new Map<LuminateSsoErrorCode, number>();

  constructor(onEvent?: (event: LuminateSsoEvent) => unknown) {
    this.#onEvent = onEvent;
  }

  emit(event: LuminateSsoEvent): void {
    const onEvent = this.#onEvent;
    if (!onEvent) return;
    new Promise((resolve) => resolve(onEvent(event))).catch((error: unknown) =>
      this.hookThrew('onEvent', error),
    );
  }

  error({ code, message }: LuminateSsoError): void {
    this.emit({ type: 'error', code, message });
    // Anyone can cause an error, so nobody may fill the log with them.
    if (this.#onEvent || isRecent(this.#loggedAt.get(code) ?? 0, LOG_PAUSE_MS)) return;
    this.#loggedAt.set(code, Date.now());
    log(code, message);
  }

  warnOnce(code: LuminateSsoWarningCode, message: string): void {
    if (this.#warned.has(code)) return;
    this.#warned.add(code);
    log(code, message);
    this.emit({ type: 'warning', code, message });
  }

  hookThrew(hook: string, error: unknown): void {
    this.warnOnce('hook_threw', `${hook} threw ${locateFailure(error)}.`);
  }
}

function log(code: string, message: string): void {
  console.warn(
    `[express-luminate-sso] ${code}: ${message} See express-luminate-sso/docs/troubleshooting.md#${code}`,
  );
}
