import { asUrl, redirectingCall } from '../../luminate/requests';
import type { Exchange } from '../exchange';
import { endTrip } from '../journey';
import { sendPage } from '../pages/layout';
import { logoutPage } from '../pages/logout';
import { relayPage } from '../pages/relay';
import { queryValue, readFields } from '../request-input';
import { wantsPage } from '../request-kind';
import { sendJson } from '../respond';

export function confirmLogout({ site, req, res }: Exchange): void {
  const { returnTo } = site.trips.to('logout', queryValue(req, 'returnTo'));
  sendPage(res, logoutPage(site, returnTo));
}

export async function logout(exchange: Exchange): Promise<void> {
  const { site, req, res } = exchange;
  const { returnTo = queryValue(req, 'returnTo'), localOnly } = await readFields(req);

  // If the store fails, the cookie stays, so that the visitor can try again.
  await revokeSessions(exchange);
  site.sessionCookie.clear(res);
  site.binding.clear(res);
  if (localOnly === true) {
    site.asked.markAsked(res);
    return sendJson(res, {});
  }

  site.asked.markLoggingOut(res);
  const back = site.addresses.url(
    'logged-out',
    site.trips.toQuery(site.trips.to('logout', returnTo)),
  );
  const call = redirectingCall(site.settings, 'logout', {
    success: back,
    error: `${back}&failed=1`,
  });
  if (!wantsPage(req)) return sendJson(res, { luminateLogoutUrl: asUrl(call) });
  // A page, not a redirect: Chromium would hold a redirect to the `form-action` of the app's page.
  sendPage(res, relayPage(site, { title: 'Signing you out', call, withoutScript: asUrl(call) }));
}

export function loggedOut(exchange: Exchange): void {
  const { site, req, res } = exchange;
  const trip = site.trips.open(req);
  if (trip?.purpose === 'logout' && !queryValue(req, 'failed')) site.asked.markAsked(res);
  endTrip(exchange, trip ?? site.trips.to('logout', undefined));
}

async function revokeSessions({ site, req }: Exchange): Promise<void> {
  for (const cookie of site.sessionCookie.readAll(req)) {
    // Even one that has gone idle here: a thief may be keeping a copy alive.
    const session = site.sessions.unseal(cookie);
    if (session && session.endsAt > Date.now() && !site.revocations.isKnownRevoked(session)) {
      await site.revocations.revokeSession(session, 'logout');
    }
  }
}
