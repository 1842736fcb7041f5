import { asSsoError, LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import { NotReached, TooSlow } from '../luminate/transport';
import type { SessionServices } from './services';

type Uses = Pick<SessionServices, 'settings' | 'client' | 'reporter'>;

/** Finds out whether Luminate is answering, before a browser is sent there. */
export class Availability {
  readonly #services: Uses;
  #latest: { readonly at: number; readonly isUp: Promise<boolean> } | undefined;
  #underWay: Promise<LuminateSsoError | undefined> | undefined;
  #wasEverUp = false;

  constructor(services: Uses) {
    this.#services = services;
  }

  /** For `detectLogin`, whose requests all share the latest answer. */
  isUp(): Promise<boolean> {
    if (!this.#latest || !isRecent(this.#latest.at, LIMITS.availability.lifetimeMs)) {
      const isUp = this.#findFault().then((fault) => {
        if (fault) this.#report('detectLogin is skipping its trips.', fault);
        return !fault;
      });
      this.#latest = { at: Date.now(), isUp };
    }
    return this.#latest.isUp;
  }

  /**
   * For a sign-out, which must go on to Luminate if there is any doubt. A slow Luminate may yet
   * answer. If the check has never passed, the fault may lie with this server's network, and would
   * then bar every logout for good.
   */
  async isSurelyDown(isSecondTry: boolean): Promise<boolean> {
    const fault = await this.#findFault();
    if (!fault || fault instanceof TooSlow) return false;
    if (!this.#wasEverUp && (isSecondTry || fault instanceof NotReached)) return false;
    this.#report('A visitor has signed out here, and could not be logged out at Luminate.', fault);
    return true;
  }

  #findFault(): Promise<LuminateSsoError | undefined> {
    return (this.#underWay ??= this.#ask()
      .then(() => undefined, asSsoError)
      .finally(() => (this.#underWay = undefined)));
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
