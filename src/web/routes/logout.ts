import type { Request, Response } from 'express';
import { endingOf } from '../../session/revocations';
import type { Mark } from '../cookies/logout-mark';
import { libraryOf } from '../fragments/library';
import { withQuery } from '../http/addresses';
import { readFields } from '../http/request-body';
import { queryValue, routedTarget } from '../http/request-target';
import { isRead } from '../http/request-kind';
import { redirect, sendJson } from '../http/respond';
import { sendPage } from '../pages/layout';
import { logoutPage, unconfirmedLogoutPage } from '../pages/logout';
import type { Services } from '../services';
import { destinationOf } from '../trip/return-path';
import { askToSignOut, leaveApp, standingOf } from '../trip/sign-out';
import { sealedAt, type State } from '../trip/state';
import { startUrl } from '../trip/travel';
import { newTrip } from '../trip/trip';

export async function confirmLogout(
  services: Services,
  req: Request,
  res: Response,
): Promise<void> {
  const { addresses, languages, states } = services;
  const language = languages.chooseOnOwnRoute(req);
  const fields = isRead(req) ? {} : await readFields(req);
  const wanted = fields.returnTo ?? queryValue(req, 'returnTo') ?? states.open(req)?.returnTo;
  const { returnTo } = destinationOf(wanted, addresses, language);
  // A proxy that adds a slash by redirect turns a POST into a GET, so the form keeps that slash.
  const slash = /^[^?]*\/(\?|$)/.test(routedTarget(req)) ? '/' : '';
  const action = withQuery(addresses.logoutPath + slash, { locale: language.locale });
  sendPage(req, res, logoutPage(language, action, returnTo));
}

export async function logout(services: Services, req: Request, res: Response): Promise<void> {
  const { addresses, languages, sessionCookie, browserCookie, logoutMark, revocations } = services;
  const { returnTo = queryValue(req, 'returnTo'), localOnly } = await readFields(req);

  // A session that looks expired is revoked too. A thief may be keeping a copy of it alive, or our
  // clock may be ahead.
  const sessions = sessionCookie.unsealAll(req);
  await Promise.all(sessions.map((session) => revocations.signOut(session)));
  sessionCookie.clear(res);
  browserCookie.noteSignIns(req, res, 0);
  const signOutId = logoutMark.noteSignOut(req, res, localOnly === true);
  if (localOnly === true) {
    services.fetchedCookie.emptyCache(req, res, false);
    return sendJson(res, {});
  }

  const language = languages.chooseOnOwnRoute(req);
  const trip = {
    ...newTrip('logout', destinationOf(returnTo, addresses, language), language.locale),
    ending: sessions[0] && endingOf(sessions[0]),
    signOutId,
  };
  switch (services.kindOf(req)) {
    case 'fragment':
      return libraryOf(req)?.loadPage(req, res, startUrl(services, trip));
    case 'html-fetch':
      return redirect(res, startUrl(services, trip), 303);
    case 'data':
      return sendJson(res, { luminateLogoutUrl: startUrl(services, trip) });
    default:
      return leaveApp(services, req, res, trip);
  }
}

/**
 * Serves `/auth/logged-out`, which says that Luminate has not confirmed a sign-out. Back or a reload
 * does not say so once it is no longer true.
 */
export async function loggedOut(services: Services, req: Request, res: Response): Promise<void> {
  const { addresses, languages, states, logoutMark } = services;
  const trip = states.open(req);
  const goOn = () => redirect(res, addresses.origin + (trip?.returnTo ?? addresses.home));
  if (trip?.step !== 'logout-unconfirmed' || wasLiftedAfter(logoutMark.read(req), trip)) {
    return goOn();
  }
  const standing = await standingOf(services, req, trip);
  if (standing === 'over') return goOn();
  if (standing === 'unclear') return askToSignOut(services, res, trip);
  const retryUrl = startUrl(services, {
    ...newTrip('logout', trip, trip.locale),
    signOutId: trip.signOutId,
    ending: trip.ending,
    hasLeftApp: true,
    retries: (trip.retries ?? 0) + 1,
  });
  sendPage(req, res, unconfirmedLogoutPage(languages.of(trip.locale), retryUrl, trip.returnTo));
}

/** Whether Luminate has confirmed a sign-out, perhaps a later one, since this state was sealed. */
function wasLiftedAfter(mark: Mark, state: State): boolean {
  return mark.state === 'lifted' && mark.since * 1000 > sealedAt(state);
}
