import { locateFailure, type LuminateSsoError, type LuminateSsoErrorCode } from './errors';
import { isRecent } from './io/clock';

/** The stable name of a setting that works but needs attention. */
export type LuminateSsoWarningCode =
  | 'short_api_secret'
  | 'login_test_url_unusable'
  | 'luminate_logout_failed'
  | 'login_page_guarded'
  | 'profile_too_large'
  | 'hook_threw';

/**
 * What `onEvent` receives. Events are plain data and hold no secret, signature or cookie. A `restart`
 * is a sign-in that has failed a check and starts over by itself.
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
  readonly #warned = new Set<string>();
  readonly #loggedAt = new Map<LuminateSsoErrorCode, number>();

  constructor(onEvent?: (event: LuminateSsoEvent) => unknown) {
    this.#onEvent = onEvent;
  }

  emit(event: LuminateSsoEvent): void {
    const onEvent = this.#onEvent;
    if (onEvent) this.callHook('onEvent', () => onEvent(event));
  }

  error({ code, message }: LuminateSsoError): void {
    this.emit({ type: 'error', code, message });
    // Any visitor can cause an error, so each code goes to the console at most once a minute.
    if (this.#onEvent || isRecent(this.#loggedAt.get(code) ?? 0, LOG_PAUSE_MS)) return;
    this.#loggedAt.set(code, Date.now());
    log(code, message);
  }

  /** For an error that the operator must act on each time, so that none is left off the console. */
  everyError({ code, message }: LuminateSsoError): void {
    this.emit({ type: 'error', code, message });
    if (!this.#onEvent) log(code, message);
  }

  /** `subject` tells apart the warnings that share a code. */
  warnOnce(code: LuminateSsoWarningCode, message: string, subject = ''): void {
    if (this.#warned.has(code + subject)) return;
    this.#warned.add(code + subject);
    log(code, message);
    this.emit({ type: 'warning', code, message });
  }

  hookThrew(hook: string, error: unknown): void {
    this.warnOnce('hook_threw', `${hook} threw ${locateFailure(error)}.`, hook);
  }

  /** Calls a hook that nobody awaits. Left unhandled, its rejection would end the process. */
  callHook(hook: string, call: () => unknown): unknown {
    const report = (error: unknown) => this.hookThrew(hook, error);
    try {
      const result = call();
      Promise.resolve(result).catch(report);
      return result;
    } catch (error) {
      report(error);
      return undefined;
    }
  }
}

function log(code: string, message: string): void {
  console.warn(
    `[express-luminate-sso] ${code}: ${message} See express-luminate-sso/docs/troubleshooting.md#${code}`,
  );
}
