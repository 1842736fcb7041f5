// A trip that ends in a download leaves its last page showing, and that page must find out by itself.
import { randomBytes } from 'node:crypto';
import type { Addresses } from '../http/addresses';
import { endsOnAnySession, type Trip } from './trip';

export interface Departure {
  /** The trip as it goes on from the page. */
  readonly trip: Trip;
  /** Where the page can ask whether that trip has ended. A sign-out has no need to. */
  readonly statusUrl: string | undefined;
}

export function leaveFromPage(addresses: Addresses, trip: Trip): Departure {
  if (trip.purpose === 'logout') return { trip, statusUrl: undefined };
  // For a plain sign-in, a session shows that the trip is over. After a password it may be somebody
  // else's, and a check may end with none. Those pages get an id, which the trip's end notes.
  const isSessionEnough = trip.purpose === 'login' && endsOnAnySession(trip);
  const pageId = isSessionEnough ? undefined : randomBytes(6).toString('base64url');
  return { trip: { ...trip, pageId }, statusUrl: addresses.path('session', { page: pageId }) };
}
