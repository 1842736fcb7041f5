// How a guard says no, to each kind of request.
import type { NextFunction, Request, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import { discard } from '../../io/discard';
import { LIMITS } from '../../limits';
import type { Session } from '../../session/format';
import { endingOf } from '../../session/revocations';
import type { LuminateUser } from '../../user';
import { libraryOf, type FragmentLibrary } from '../fragments/library';
import { isFramed, isRead } from '../http/request-kind';
import { sendHandOver } from '../pages/relay';
import { sendError, sendJsonError, type Failure } from '../pages/send-error';
import type { Services } from '../services';
import { destinationOf, pageAround, thisPage } from '../trip/return-path';
import { beginTrip, questionUrl, startUrl } from '../trip/travel';
import { newTrip, type Destination } from '../trip/trip';

export const LOGIN_REQUIRED = new LuminateSsoError(
  'login_required',
  'The visitor is not signed in.',
);

export async function refuse(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
  error: LuminateSsoError,
  { user, foreign }: { user?: LuminateUser; foreign?: Session | undefined } = {},
): Promise<void> {
  const { addresses, languages } = services;
  // A proxy that is still sending an upload takes an early answer for a failure.
  if (!isRead(req) && services.senderOf(req) === 'own') await discard(req, LIMITS.discardedBody);
  if (res.headersSent) return;
  const language = languages.choose(req);
  const isAnonymous = error === LOGIN_REQUIRED;
  const tripTo = (page: Destination | undefined) => ({
    ...newTrip('login', page ?? destinationOf(undefined, addresses, language), language.locale),
    // If another store's session lived on, its instance would send the visitor straight back here.
    ending: foreign && endingOf(foreign),
  });
  const kind = services.kindOf(req);
  if (isAnonymous && (kind === 'page' || kind === 'download')) {
    return beginTrip(services, req, res, tripTo(thisPage(req, addresses)));
  }

  // The place to come back to is the page that made the request, not an API route or a form's target.
  const around = pageAround(req, addresses);
  const ownPage = isRead(req) ? thisPage(req, addresses) : undefined;
  const refusedPage = isFramed(req) ? (around ?? ownPage) : isRead(req) ? ownPage : around;
  // If the page around a frame is not known, the framed page is the place to come back to.
  const loginUrl = () =>
    kind === 'frame-or-foreign-form' && !around && ownPage
      ? startUrl(services, tripTo(ownPage))
      : addresses.url('login', { returnTo: around?.returnTo, locale: language.locale });
  const reloadUrl = isRead(req) ? '' : undefined;
  const failure: Failure = {
    error,
    language,
    user,
    retryUrl: isAnonymous ? loginUrl() : reloadUrl,
  };
  const errorPage = (more = {}) => {
    const signOutUrl = () => questionUrl(services, tripTo(refusedPage));
    return sendError(services, req, res, next, { ...failure, signOutUrl, ...more });
  };

  switch (kind) {
    case 'page':
    case 'download':
    case 'frame-or-foreign-form':
      return errorPage();
    case 'own-form':
      return errorPage({ keepsForm: true });
    case 'html-fetch':
      if (!isAnonymous || !isRead(req)) return errorPage();
      return sendHandOver(req, res, startUrl(services, tripTo(refusedPage)), failure);
    case 'fragment': {
      const library = libraryOf(req) as FragmentLibrary;
      const isPart = library.wantsPart(req);
      if (!isRead(req)) return library.keepForm(services, res, failure);
      if (isPart && !isAnonymous) return library.keepPage(res, failure);
      const url = startUrl(services, tripTo((isPart && around) || refusedPage));
      return library.loadPage(req, res, url, failure);
    }
    case 'program':
      return isAnonymous ? sendJsonError(res, failure) : errorPage();
    case 'data':
      return sendJsonError(res, failure);
  }
}
