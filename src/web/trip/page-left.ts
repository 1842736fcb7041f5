// A page stays on the screen if its trip ends in a download, or if Luminate hangs. It must find out
// which by itself.
import { randomBytes } from 'node:crypto';
import type { Addresses } from '../http/addresses';
import type { TripStatus } from '../pages/trip-end';
import { endsOnAnySession, type Trip } from './trip';

export interface Departure {
  /** The trip as it goes on from the page. */
  readonly trip: Trip;
  readonly status: TripStatus;
}

export function leaveFromPage(addresses: Addresses, trip: Trip): Departure {
  if (trip.purpose === 'login' && endsOnAnySession(trip)) {
    return { trip: { ...trip, pageId: undefined }, status: untilAnySession(addresses) };
  }
  // A session does not show that any other trip is over. After a password it may be the previous
  // person's, and a sign-out or a trip of `detectLogin` ends without one. So the page gets an id, and the
  // trip's last step writes that id into the browser's cookie.
  const pageId = randomBytes(6).toString('base64url');
  const url = addresses.path('session', { page: pageId });
  return { trip: { ...trip, pageId }, status: { url, endsOnAnySession: false } };
}

export function untilAnySession(addresses: Addresses): TripStatus {
  return { url: addresses.path('session'), endsOnAnySession: true };
}
