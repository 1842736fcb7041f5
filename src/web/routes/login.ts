import type { NextFunction, Request, Response } from 'express';
import { asSsoError } from '../../errors';
import { queryValue } from '../http/request-target';
import { sendPage } from '../pages/layout';
import { signedInPage } from '../pages/unsent-form';
import type { Services } from '../services';
import { destinationOf } from '../trip/return-path';
import { beginTrip, failTrip, travel } from '../trip/travel';
import { atStep, newTrip } from '../trip/trip';

export async function login(services: Services, req: Request, res: Response, next: NextFunction) {
  const { addresses, languages, sessionCookie } = services;
  const language = languages.chooseOnOwnRoute(req);
  const destination = destinationOf(queryValue(req, 'returnTo'), addresses, language);
  const trip = newTrip('login', destination, language.locale);
  try {
    if (await sessionCookie.strictSession(req)) travel(services, req, res, atStep('ended', trip));
    else beginTrip(services, req, res, trip);
  } catch (error) {
    await failTrip(services, req, res, next, { trip, error: asSsoError(error) });
  }
}

/** Signs the visitor in from a second tab, while their unsent form waits in the first. */
export async function loginForForm(services: Services, req: Request, res: Response) {
  const { addresses, languages, sessionCookie } = services;
  const language = languages.chooseOnOwnRoute(req);
  const session = await sessionCookie.strictSession(req);
  if (session) return sendPage(req, res, signedInPage(addresses, language, session.user));
  const returnTo = addresses.formLoginPath(language.locale);
  beginTrip(services, req, res, newTrip('login', { returnTo }, language.locale));
}
