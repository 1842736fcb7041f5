import type { RequestHandler } from 'express';
import { checkOptions, optionsObject, wholeNumber } from '../../check-options';
import { isSession } from '../../session/standing';
import { LONGEST_RECHECK_SECONDS } from '../asked-marker';
import { beginTrip, CHECKED_PARAMETER } from '../journey';
import { queryValue } from '../request-input';
import { isBrowserNavigation } from '../request-kind';
import type { Site } from '../site';
import { admit, guard, leftForRecheck } from './guard';

const detectOptions = optionsObject({
  recheckSeconds: wholeNumber(10, LONGEST_RECHECK_SECONDS).default(900),
});

export function detectLogin(site: Site, options: unknown): RequestHandler {
  const { recheckSeconds } = checkOptions('detectLogin', detectOptions, options);

  return guard(site, (exchange, visit) => {
    const { req, res, next } = exchange;
    const { standing } = visit;
    if (isSession(standing)) {
      if (!leftForRecheck(exchange, standing)) admit(exchange, visit, standing);
      return;
    }

    // During an outage `standing` is an error or a promise, and the page is simply served.
    if (!standing && isBrowserNavigation(req) && !site.asked.holdsOff(req, recheckSeconds)) {
      const trip = site.trips.exactlyBackTo('detect', req);
      if (trip && !queryValue(req, CHECKED_PARAMETER)) {
        // Marked now, so that Back or a reload gives the page even if Luminate never answers.
        site.asked.markAsked(res);
        return beginTrip(exchange, trip);
      }
    }
    res.setHeader('Cache-Control', 'private, no-cache');
    next();
  });
}
