// The calls that a trip has the browser make to Luminate.
import type { Request, Response } from 'express';
import { outcomeUrls } from '../../luminate/outcome';
import { redirectingCall, type ApiCall } from '../../luminate/requests';
import { needsLoginTestUrl } from '../../options/schema';
import type { Services } from '../services';
import type { Trip } from './trip';

/** Says that Luminate's logout answered with an error. Only a browser without JavaScript needs it. */
export const LOGOUT_FAILED_PARAMETER = 'failed';

/**
 * The call to `loginTest` or `login`. Its answer comes to the callback, where the state lets it
 * count only in this browser.
 */
export function identityCall(services: Services, req: Request, res: Response, trip: Trip): ApiCall {
  const { settings, addresses, states, browserCookie, logoutMark, sessionCookie } = services;
  const mark = logoutMark.read(req);
  const query = states.toQuery(trip, {
    browserId: browserCookie.ensure(req, res),
    logoutId: mark.logoutId || undefined,
    wasMarked: mark.state !== 'lifted' || undefined,
    signedIn: sessionCookie.open(req, Date.now())?.session.user.consId,
  });
  const method = trip.step === 'password-sent' ? 'login' : 'loginTest';
  // With the bridge page, the evidence comes from the `loginTest` that follows a password.
  const wantsEvidence = method === 'loginTest' || !settings.bridgePage;
  const urls = outcomeUrls(addresses.url('callback', query), {
    proof: wantsEvidence && settings.identityProof === 'signature',
    loginTestUrl: wantsEvidence && needsLoginTestUrl(settings),
  });
  return redirectingCall(settings, method, urls, trip.locale);
}

/**
 * Luminate may report success even for a logout that arrived without its cookie. So either answer
 * leads to `/auth/start`, which goes on to ask `loginTest` whether anybody is still logged in.
 */
export function logoutCall({ settings, addresses, states }: Services, trip: Trip): ApiCall {
  const back = addresses.url('start', states.toQuery(trip));
  const urls = { success: back, error: `${back}&${LOGOUT_FAILED_PARAMETER}=1` };
  return redirectingCall(settings, 'logout', urls, trip.locale);
}
