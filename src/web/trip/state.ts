import type { Request } from 'express';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import type { Sealer } from '../../session/seal';
import type { Addresses } from '../http/addresses';
import { queryValue } from '../http/request-target';
import { forPassword, type Trip } from './trip';

/**
 * What our cookies said when the browser was sent to Luminate. The callback compares that with what
 * they say now, so that an answer counts neither in another browser nor after a later sign-out or
 * sign-in. A state with no `browserId` was never sent to Luminate, and cannot complete a sign-in.
 */
export interface Binding {
  readonly browserId?: string | undefined;
  readonly logoutId?: string | undefined;
  /** Whether the browser had a sign-out that Luminate had not confirmed. */
  readonly wasMarked?: boolean | undefined;
  /** The `cons_id` of the browser's session, if it had one. */
  readonly signedIn?: string | undefined;
}

/** What the `state` parameter holds. The trip travels in it, so the server stores nothing. */
export interface State extends Trip, Binding {
  readonly expiresAt: number;
}

/** Seals trips into the `state` parameter, and opens them again. */
export class States {
  readonly #sealer: Sealer;
  readonly #addresses: Addresses;

  constructor(sealer: Sealer, addresses: Addresses) {
    this.#sealer = sealer;
    this.#addresses = addresses;
  }

  toQuery(
    trip: Trip,
    { browserId, logoutId, wasMarked, signedIn }: Binding = {},
  ): Record<string, string> {
    const expiresAt = Date.now() + LIMITS.stateMs;
    const content: State = { ...trip, browserId, logoutId, wasMarked, signedIn, expiresAt };
    const state = this.#sealer.seal(JSON.stringify(content));
    // The purpose `detect` also travels outside the seal, so that a public page shows no error even
    // if the state cannot be opened.
    return trip.purpose === 'detect' ? { state, detect: '1' } : { state };
  }

  /** The state of a request, expired or not. */
  open(req: Request, sealed = queryValue(req, 'state')): State | undefined {
    const unsealed = sealed && this.#sealer.unseal(sealed);
    if (!unsealed) return undefined;
    const state = JSON.parse(unsealed.text) as State;
    // Formats 1 and 2 did not say that a trip had met a password, so theirs start over as if it had.
    if (
      !('step' in (state as object)) ||
      (/^(password|hosted)-/.test(state.step) && !state.followsPassword)
    ) {
      return { ...forPassword('starting', state), expiresAt: state.expiresAt };
    }
    if (!state.isSeenPath) return state;
    const returnTo = this.#addresses.toPublicPath(state.returnTo, req);
    return { ...state, returnTo, isSeenPath: undefined };
  }
}

export function sealedAt({ expiresAt }: State): number {
  return expiresAt - LIMITS.stateMs;
}

export function invalidState(): LuminateSsoError {
  return new LuminateSsoError(
    'state_invalid',
    'The state is missing or was not sealed here. Check that every instance has the same sessionSecret.',
  );
}
