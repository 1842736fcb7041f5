import type { Request } from 'express';
import { LuminateSsoError } from '../errors';
import { LIMITS } from '../limits';
import type { Sealer } from '../session/seal';
import type { Addresses } from './addresses';
import { queryValue, rawQuery } from './request-input';
import { toReturnPath } from './return-path';

/** One journey to Luminate and back. It travels sealed, as `state`, so the server stores nothing. */
export interface Trip {
  readonly purpose: 'login' | 'detect' | 'recheck' | 'logout';
  readonly returnTo: string;
  /** `returnTo` is the path as Express saw it, which a proxy may have changed. */
  readonly isSeenPath?: boolean | undefined;
  readonly restarts: number;
  /** A cookie was set on the way here, so a request without one means that they are blocked. */
  readonly cookiesOffered?: boolean | undefined;
  readonly hostedLogins?: number | undefined;
  readonly password?: 'sent' | 'wrong' | undefined;
}

interface OpenedTrip extends Trip {
  readonly binding?: string | undefined;
  readonly expiresAt: number;
}

export class Trips {
  readonly #sealer: Sealer;
  readonly #addresses: Addresses;

  constructor(sealer: Sealer, addresses: Addresses) {
    this.#sealer = sealer;
    this.#addresses = addresses;
  }

  /** A trip that ends where the visitor asked, if that is on this site. */
  to(purpose: Trip['purpose'], returnTo: unknown): Trip {
    return {
      purpose,
      returnTo: toReturnPath(returnTo, this.#addresses) ?? this.#addresses.home,
      restarts: 0,
    };
  }

  /** A trip that ends on the page now being requested. */
  backTo(purpose: Trip['purpose'], req: Request): Trip {
    const returnTo = toReturnPath(req.originalUrl, this.#addresses);
    return returnTo
      ? { purpose, returnTo, isSeenPath: true, restarts: 0 }
      : this.to(purpose, undefined);
  }

  /** As `backTo`, for a trip that nobody asked for: none, if it would cost part of the URL. */
  exactlyBackTo(purpose: Trip['purpose'], req: Request): Trip | undefined {
    const trip = this.backTo(purpose, req);
    const keepsQuery = trip.returnTo.includes('?') || rawQuery(req) === '';
    return trip.isSeenPath && keepsQuery ? trip : undefined;
  }

  /** Only a state sealed with a binding can complete a sign-in. */
  toQuery(trip: Trip, binding?: string): Record<string, string> {
    const opened: OpenedTrip = { ...trip, binding, expiresAt: Date.now() + LIMITS.stateMs };
    const state = this.#sealer.seal(JSON.stringify(opened));
    return trip.purpose === 'detect' ? { state, detect: '1' } : { state };
  }

  /** What can be told of a trip whose state does not open: whether a failure may be shown. */
  guess(req: Request): Trip {
    return this.to(queryValue(req, 'detect') ? 'detect' : 'login', undefined);
  }

  /** The trip in a request's state, expired or not. */
  open(req: Request, state = queryValue(req, 'state')): OpenedTrip | undefined {
    const unsealed = state && this.#sealer.unseal(state);
    if (!unsealed) return undefined;
    const trip = JSON.parse(unsealed.text) as OpenedTrip;
    if (!trip.isSeenPath) return trip;
    return {
      ...trip,
      isSeenPath: undefined,
      returnTo: this.#addresses.toPublicPath(trip.returnTo, req),
    };
  }
}

export function invalidState(): LuminateSsoError {
  return new LuminateSsoError(
    'state_invalid',
    'The state is missing or was not sealed here. Check that every instance has the same sessionSecret.',
  );
}
