import { asSsoError, LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import type { SessionServices } from './services';

type Uses = Pick<SessionServices, 'settings' | 'client' | 'reporter'>;

/** Finds out whether Luminate is answering. All requests share the latest check. */
export class Availability {
  readonly #services: Uses;
  #latest: { readonly at: number; readonly isUp: Promise<boolean> } | undefined;

  constructor(services: Uses) {
    this.#services = services;
  }

  isUp(): Promise<boolean> {
    if (!this.#latest || !isRecent(this.#latest.at, LIMITS.availability.lifetimeMs)) {
      this.#latest = { at: Date.now(), isUp: this.#ask() };
    }
    return this.#latest.isUp;
  }

  async #ask(): Promise<boolean> {
    const { settings, client, reporter } = this.#services;
    const { bridgePage, loginTestMethod } = settings;
    const { callMs } = LIMITS.availability;
    try {
      // The bridge page always posts. It is looked for last, so that an outage is not blamed on it.
      await client.expectAnyAnswer(bridgePage ? 'POST' : loginTestMethod, callMs);
      if (bridgePage) await client.expectBridgePage(bridgePage, callMs);
      return true;
    } catch (error) {
      const message = `detectLogin is skipping its trips. ${asSsoError(error).message}`;
      reporter.error(new LuminateSsoError('luminate_unavailable', message));
      return false;
    }
  }
}
