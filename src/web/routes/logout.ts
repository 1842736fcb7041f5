import type { Request, Response } from 'express';
import { asUrl, redirectingCall } from '../../luminate/requests';
import { queryValue, readFields } from '../http/request-input';
import { wantsPage } from '../http/request-kind';
import { sendJson } from '../http/respond';
import { sendPage } from '../pages/layout';
import { logoutPage } from '../pages/logout';
import { relayPage } from '../pages/relay';
import type { Services } from '../services';
import { destinationOf } from '../trip/return-path';
import { travel, type TravelServices } from '../trip/travel';
import { ended, newTrip } from '../trip/trip';

export function confirmLogout(services: TravelServices, req: Request, res: Response): void {
  const { returnTo } = destinationOf(queryValue(req, 'returnTo'), services.addresses);
  sendPage(res, logoutPage(services, returnTo));
}

export async function logout(services: Services, req: Request, res: Response): Promise<void> {
  const { settings, addresses, states, sessionCookie, browserCookie, askedCookie } = services;
  const { returnTo = queryValue(req, 'returnTo'), localOnly } = await readFields(req);

  // If the store fails, the cookie stays, so that the visitor can try again.
  await revokeSessions(services, req);
  sessionCookie.clear(res);
  browserCookie.clear(res);
  if (localOnly === true) {
    askedCookie.markAsked(res);
    return sendJson(res, {});
  }

  askedCookie.markLoggingOut(res);
  const trip = newTrip('logout', destinationOf(returnTo, addresses));
  const back = addresses.url('logged-out', states.toQuery(trip));
  const call = redirectingCall(settings, 'logout', { success: back, error: `${back}&failed=1` });
  if (!wantsPage(req)) return sendJson(res, { luminateLogoutUrl: asUrl(call) });
  // A page, not a redirect: Chromium would hold a redirect to the `form-action` of the app's page.
  sendPage(
    res,
    relayPage(services, { title: 'Signing you out', call, withoutScript: asUrl(call) }),
  );
}

export function loggedOut(services: TravelServices, req: Request, res: Response): void {
  const { addresses, states, askedCookie } = services;
  const trip = states.open(req);
  if (trip?.purpose === 'logout' && !queryValue(req, 'failed')) askedCookie.markAsked(res);
  travel(services, req, res, ended(trip ?? newTrip('logout', { returnTo: addresses.home })));
}

async function revokeSessions(
  { sessionCookie, revocations }: Pick<Services, 'sessionCookie' | 'revocations'>,
  req: Request,
): Promise<void> {
  // Even one that has gone idle in this browser: a thief may be keeping a copy alive.
  for (const session of sessionCookie.unsealAll(req)) {
    if (session.endsAt > Date.now() && !revocations.isKnownRevoked(session)) {
      await revocations.revokeSession(session, 'logout');
    }
  }
}
