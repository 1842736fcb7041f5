import { asSsoError, LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import type { SessionServices } from './services';

type Uses = Pick<SessionServices, 'settings' | 'client' | 'reporter'>;

/** Whether a browser that was sent to Luminate would come back. All requests share one look. */
export class Availability {
  readonly #services: Uses;
  #look: { readonly at: number; readonly isUp: Promise<boolean> } | undefined;
  #wasDown = false;

  constructor(services: Uses) {
    this.#services = services;
  }

  get isKnownDown(): boolean {
    return this.#wasDown && this.#freshLook() !== undefined;
  }

  isUp(): Promise<boolean> {
    this.#look = this.#freshLook() ?? { at: Date.now(), isUp: this.#ask() };
    return this.#look.isUp;
  }

  #freshLook() {
    const look = this.#look;
    return look && isRecent(look.at, LIMITS.availability.lifetimeMs) ? look : undefined;
  }

  async #ask(): Promise<boolean> {
    const { settings, client, reporter } = this.#services;
    try {
      await client.expectAnyAnswer(settings.loginTestMethod, LIMITS.availability.callMs);
      this.#wasDown = false;
    } catch (error) {
      this.#wasDown = true;
      const message = `detectLogin is skipping its trips. ${asSsoError(error).message}`;
      reporter.error(new LuminateSsoError('luminate_unavailable', message));
    }
    return !this.#wasDown;
  }
}
