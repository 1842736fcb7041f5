// The steps that only a sign-out's trip takes. The session has ended already.
import type { Request, Response } from 'express';
import { isRecent } from '../../io/clock';
import { LIMITS } from '../../limits';
import { barsEverybody } from '../cookies/logout-mark';
import { redirect } from '../http/respond';
import { sendPage } from '../pages/layout';
import { relayPage } from '../pages/relay';
import type { Services } from '../services';
import { leaveFromPage } from './page-left';
import { sealedAt, type State } from './state';
import { questionUrl, startUrl, travel } from './travel';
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
 * Whether a sign-out still needs its next step. Back, an old tab or a stranger's link may have led to
 * it, and should not log out whoever is at the browser now. If that is unclear, the visitor is asked.
 */
export async function standingOf(
  { logoutMark, sessionCookie }: Services,
  req: Request,
  state: State,
): Promise<'due' | 'over' | 'unclear'> {
  const mark = logoutMark.read(req);
  const hasOwnMark = mark.logoutId === state.signOutId;
  if (hasOwnMark && !barsEverybody(mark)) return 'over';
  const session = await sessionCookie.strictSession(req).catch(() => undefined);
  if (session && session.logoutId === state.signOutId) return 'over';
  if (hasOwnMark) return 'due';

  // The app or a CDN may have lost the sign-out's cookies, and another tab may then have signed the
  // person in again. That explains only an address that has just been made.
  const [, signedOutConsId] = state.ending ?? [];
  if (session && !signedOutConsId) return 'unclear';
  if (session && session.user.consId !== signedOutConsId) return 'over';
  return isRecent(sealedAt(state), LIMITS.signOutStepMs) ? 'due' : 'unclear';
}

export function askToSignOut(services: Services, res: Response, trip: Trip): void {
  redirect(res, services.addresses.origin + questionUrl(services, trip));
}
