import type { Request } from 'express';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import type { Sealer } from '../../session/seal';
import type { Addresses } from '../http/addresses';
import { queryValue } from '../http/request-input';
import { fromFormat1, type Format1State } from './format-1';
import type { Trip } from './trip';

/** What the `state` parameter holds. The trip travels in it, so the server stores nothing. */
export interface State extends Trip {
  /** The id in the browser cookie. Only a state that has one can complete a sign-in. */
  readonly browserId?: string | undefined;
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

  toQuery(trip: Trip, browserId?: string): Record<string, string> {
    const content: State = { ...trip, browserId, expiresAt: Date.now() + LIMITS.stateMs };
    const state = this.#sealer.seal(JSON.stringify(content));
    // Unsealed as well, so that a public page shows no error even if the state cannot be opened.
    return trip.purpose === 'detect' ? { state, detect: '1' } : { state };
  }

  /** The state of a request, expired or not. */
  open(req: Request, sealed = queryValue(req, 'state')): State | undefined {
    const unsealed = sealed && this.#sealer.unseal(sealed);
    if (!unsealed) return undefined;
    const content = JSON.parse(unsealed.text) as State | Format1State;
    const state = 'step' in content ? content : fromFormat1(content);
    if (!state.isSeenPath) return state;
    const returnTo = this.#addresses.toPublicPath(state.returnTo, req);
    return { ...state, returnTo, isSeenPath: undefined };
  }
}

export function invalidState(): LuminateSsoError {
  return new LuminateSsoError(
    'state_invalid',
    'The state is missing or was not sealed here. Check that every instance has the same sessionSecret.',
  );
}
