// The first steps of a sign-out's trip. The session has ended already.
import type { Request, Response } from 'express';
import { sendPage } from '../pages/layout';
import { relayPage } from '../pages/relay';
import type { Services } from '../services';
import { leaveFromPage } from './page-left';
import { startUrl, travel } from './travel';
import { atStep, type Trip } from './trip';

/**
 * Puts a page of ours in the place of the app's, which only then enters the browser's cache. It
 * waits for nothing, since the sign-out's cookies must arrive before the visitor closes the tab.
 */
export function leaveApp(services: Services, req: Request, res: Response, trip: Trip): void {
  const { addresses, languages, states } = services;
  const { trip: onward, status } = leaveFromPage(addresses, { ...trip, hasLeftApp: true });
  const page = relayPage(languages.of(trip.locale), {
    isLogout: true,
    method: 'GET',
    call: { action: addresses.url('start'), fields: states.toQuery(onward) },
    withoutScript: startUrl(services, onward),
    status,
  });
  sendPage(req, res, page);
}

/** Goes on to Luminate's logout, unless Luminate is down. */
export async function logOutAtLuminate(
  services: Services,
  req: Request,
  res: Response,
  trip: Trip,
): Promise<void> {
  if (!trip.hasLeftApp) return leaveApp(services, req, res, trip);
  services.fetchedCookie.emptyCache(req, res, true);
  const isDown = await services.availability.isSurelyDown(trip.retries ?? 0);
  travel(services, req, res, atStep(isDown ? 'logout-unconfirmed' : 'logging-out', trip));
}
