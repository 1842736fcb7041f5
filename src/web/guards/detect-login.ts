import type { Request, RequestHandler } from 'express';
import { checkOptions } from '../../options/check';
import { detectOptions } from '../../options/guards';
import { barsEverybody } from '../cookies/logout-mark';
import { markPrivate } from '../http/caching';
import { queryValue } from '../http/request-input';
import type { Services } from '../services';
import { exactlyThisPage } from '../trip/return-path';
import { beginTrip, CHECKED_PARAMETER } from '../trip/travel';
import { newTrip } from '../trip/trip';
import { guard, leftForRecheck } from './guard';

// Cubot makes phones, and puts its name in their user agent.
const ROBOT =
  /(?<!cu)bot\b|crawl|spider|slurp|preview|externalhit|lighthouse|inspectiontool|googleother|https?:\/\//i;

export function detectLogin(services: Services, options: unknown): RequestHandler {
  const { recheckSeconds, skipWhileDown } = checkOptions('detectLogin', detectOptions, options);
  const { addresses, askedCookie, logoutMark, languages, availability } = services;

  return guard(services, (context, req, res, next) => {
    const { check } = context;
    if (check.status === 'signed-in') {
      const stays = skipWhileDown && availability.isKnownDown;
      if (!stays && leftForRecheck(services, req, res, check.session)) return;
      context.protect(res);
      return next();
    }

    // During an outage the status is neither of the two, and the page is simply served.
    const mayAsk =
      check.status === 'anonymous' &&
      !context.loginForm &&
      services.kindOf(req) === 'page' &&
      isPersonsBrowser(req) &&
      !askedCookie.isWithin(req, recheckSeconds) &&
      !barsEverybody(logoutMark.read(req)) &&
      !queryValue(req, CHECKED_PARAMETER);
    const page = mayAsk && exactlyThisPage(req, addresses);
    const goOn = (isUp: boolean) => {
      if (page && isUp) {
        // Noted before we ask, so that coming back gives the page even if Luminate never answers.
        askedCookie.note(req, res);
        return beginTrip(services, req, res, newTrip('detect', page, languages.choose(req).locale));
      }
      markPrivate(res, 'private, no-cache');
      next();
    };
    return page && skipWhileDown ? availability.isUp().then(goOn) : goOn(true);
  });
}

function isPersonsBrowser({ headers }: Request): boolean {
  return 'sec-fetch-mode' in headers && !ROBOT.test(headers['user-agent'] ?? '');
}
