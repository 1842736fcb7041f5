import { asSsoError, LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import { NotReached, TooSlow } from '../luminate/transport';
import type { SessionServices } from './services';

type Uses = Pick<SessionServices, 'settings' | 'client' | 'reporter'>;

interface Check {
  readonly at: number;
  readonly fault: Promise<LuminateSsoError | undefined>;
}

/** Finds out whether Luminate is answering, before a browser is sent there. Requests share a check. */
export class Availability {
  readonly #services: Uses;
  #latest: Check | undefined;
  #reported: Check | undefined;
  #wasEverUp = false;

  constructor(services: Uses) {
    this.#services = services;
  }

  /** For `detectLogin`. */
  async isUp(): Promise<boolean> {
    const check = this.#checkWithin(LIMITS.availability.detectMs);
    const fault = await check.fault;
    if (fault && this.#reported !== check) {
      this.#report('detectLogin is skipping its trips.', fault);
    }
    this.#reported = check;
    return !fault;
  }

  /**
   * For a sign-out, which must go on to Luminate if there is any doubt. A slow Luminate may yet
   * answer. And a fault that only this server meets must not bar every logout, so each press of Try
   * again leaves more room for doubt.
   */
  async isSurelyDown(retries: number): Promise<boolean> {
    if (retries > 1) return false;
    const fault = await this.#checkWithin(LIMITS.availability.signOutMs).fault;
    if (!fault || fault instanceof TooSlow) return false;
    const [isUntested, isUnreached] = [!this.#wasEverUp, fault instanceof NotReached];
    const mayBeOurFault = retries > 0 ? isUntested || isUnreached : isUntested && isUnreached;
    if (mayBeOurFault) return false;
    this.#report('A visitor has signed out here, and could not be logged out at Luminate.', fault);
    return true;
  }

  #checkWithin(maxAgeMs: number): Check {
    if (this.#latest && isRecent(this.#latest.at, maxAgeMs)) return this.#latest;
    return (this.#latest = {
      at: Date.now(),
      fault: this.#ask().then(() => undefined, asSsoError),
    });
  }

  async #ask(): Promise<void> {
    const { settings, client } = this.#services;
    const { bridgePage, loginTestMethod } = settings;
    const { callMs } = LIMITS.availability;
    // The bridge page always posts. It is looked for last, so that an outage is not blamed on it.
    await client.expectAnyAnswer(bridgePage ? 'POST' : loginTestMethod, callMs);
    if (bridgePage) await client.expectBridgePage(bridgePage, callMs);
    this.#wasEverUp = true;
  }

  #report(effect: string, { message }: LuminateSsoError): void {
    const error = new LuminateSsoError('luminate_unavailable', `${effect} ${message}`);
    this.#services.reporter.error(error);
  }
}
