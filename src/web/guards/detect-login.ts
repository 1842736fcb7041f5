import type { Request, RequestHandler } from 'express';
import { checkOptions } from '../../options/check';
import { detectOptions } from '../../options/guards';
import { barsEverybody } from '../cookies/logout-mark';
import { nextAfterWait } from '../http/after-wait';
import { makePrivate } from '../http/caching';
import { queryValue } from '../http/request-target';
import type { Services } from '../services';
import { exactlyThisPage } from '../trip/return-path';
import { beginTrip, CHECKED_PARAMETER } from '../trip/travel';
import { newTrip, type Destination } from '../trip/trip';
import { guard, leaveForRecheck, pageToRecheck } from './guard';

// User agents that are not a person's browser. "Cubot" is excepted, because it is a make of phone.
const ROBOT =
  /(?<!cu)bot\b|crawl|spider|slurp|preview|externalhit|lighthouse|inspectiontool|googleother|https?:\/\//i;

export function detectLogin(services: Services, options: unknown): RequestHandler {
  const { recheckSeconds, skipWhileDown } = checkOptions('detectLogin', detectOptions, options);
  const { addresses, askedCookie, logoutMark, languages, availability } = services;

  /** Leaves for Luminate if there is a page to come back to, unless Luminate is found to be down. */
  function leaveOrStay(
    page: Destination | undefined,
    leave: (page: Destination) => void,
    stay: (hasWaited: boolean) => void,
  ): void | Promise<void> {
    if (!page) return stay(false);
    if (!skipWhileDown) return leave(page);
    return availability.isUp().then((isUp) => (isUp ? leave(page) : stay(true)));
  }

  return guard(services, (context, req, res, next) => {
    const { check } = context;
    const goOn = (hasWaited: boolean) => (hasWaited ? nextAfterWait(req, res, next) : next());
    if (check.status === 'signed-in') {
      const { session } = check;
      return leaveOrStay(
        pageToRecheck(services, req, session),
        (page) => leaveForRecheck(services, req, res, session, page),
        (hasWaited) => {
          context.serveSignedIn(res, session);
          goOn(hasWaited);
        },
      );
    }

    // During an outage the visitor is neither signed in nor known to be anonymous, and gets the
    // page without a trip.
    const mayAsk =
      check.status === 'anonymous' &&
      !context.loginForm &&
      services.kindOf(req) === 'page' &&
      isPersonsBrowser(req) &&
      !askedCookie.isWithin(req, recheckSeconds) &&
      !barsEverybody(logoutMark.read(req)) &&
      !queryValue(req, CHECKED_PARAMETER);
    return leaveOrStay(
      mayAsk ? exactlyThisPage(req, addresses) : undefined,
      (page) => {
        // The time is noted before Luminate is asked. If Luminate never answers, a visitor who
        // comes back then gets the page.
        askedCookie.note(req, res);
        beginTrip(services, req, res, newTrip('detect', page, languages.choose(req).locale));
      },
      (hasWaited) => {
        makePrivate(res, check.status === 'anonymous' ? 'private, no-cache' : undefined);
        context.serveWithoutUser(res);
        goOn(hasWaited);
      },
    );
  });
}

function isPersonsBrowser({ headers }: Request): boolean {
  return 'sec-fetch-mode' in headers && !ROBOT.test(headers['user-agent'] ?? '');
}
