import type { NextFunction, Request, Response } from 'express';
import { asSsoError, isErrorCode } from '../../errors';
import { queryValue } from '../http/request-input';
import { sendBody } from '../http/respond';
import { sendPage } from '../pages/layout';
import { signedInPage, unsentFormNotice } from '../pages/unsent-form';
import type { Services } from '../services';
import { destinationOf } from '../trip/return-path';
import { beginTrip, failTrip, travel } from '../trip/travel';
import { at, newTrip } from '../trip/trip';

/** `/auth/login`. With `for=form` it runs in a second tab, while a form waits in the first. */
export async function login(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { addresses, languages, sessionCookie } = services;
  const language = languages.chooseOnOwnRoute(req);
  const { locale } = language;
  const isForForm = queryValue(req, 'for') === 'form';
  const destination = isForForm
    ? { returnTo: addresses.path('login', { for: 'form', locale }) }
    : destinationOf(queryValue(req, 'returnTo'), addresses);
  const trip = newTrip('login', destination, locale);
  try {
    if (!(await sessionCookie.sessionForTrip(req))) beginTrip(services, req, res, trip);
    else if (isForForm) sendPage(services, req, res, signedInPage(language));
    else travel(services, req, res, at('ended', trip));
  } catch (error) {
    await failTrip(services, req, res, next, { trip, error: asSsoError(error) });
  }
}

/**
 * htmx would put our page inside the app's, under the app's policy, so it is told to load the page
 * properly. The exception is the notice about an unsent form, which a guard has it fetch.
 */
export function answerHtmx(
  { addresses, languages }: Pick<Services, 'addresses' | 'languages'>,
  req: Request,
  res: Response,
  ownUrl: string,
): void {
  const code = queryValue(req, 'notice');
  if (!isErrorCode(code)) {
    res.setHeader('HX-Redirect', ownUrl);
    return sendBody(res, 'text/html', '');
  }
  const language = languages.chooseOnOwnRoute(req);
  sendBody(res, 'text/html', unsentFormNotice(language, addresses, code).text);
}
