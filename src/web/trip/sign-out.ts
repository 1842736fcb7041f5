// The steps that only a sign-out's trip takes. The session has ended already.
import type { Request, Response } from 'express';
import { barsEverybody } from '../cookies/logout-mark';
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

/**
 * Whether a sign-out needs no more steps, as when Back has returned to an old one. The app or a CDN
 * may have lost its cookies, and another tab may then have signed the person in again. So another
 * sign-out's mark proves nothing, and nor does a session of theirs under another logout id.
 */
export async function isSignOutOver(
  { logoutMark, sessionCookie }: Services,
  req: Request,
  { signOutId, ending }: Trip,
): Promise<boolean> {
  const mark = logoutMark.read(req);
  if (mark.logoutId === signOutId && !barsEverybody(mark)) return true;
  const session = await sessionCookie.strictSession(req).catch(() => undefined);
  if (!session) return false;
  const [, signedOutConsId] = ending ?? [];
  return session.logoutId === signOutId || session.user.consId !== signedOutConsId;
}
