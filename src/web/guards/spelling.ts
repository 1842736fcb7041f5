// What `app.use(sso)` does about a path that is not plain.
import type { NextFunction, Request, Response } from 'express';
import { LuminateSsoError } from '../../errors';
import { plainSpelling, SURELY_PLAIN } from '../http/plain-path';
import {
  requestTarget,
  routedTarget,
  spellAsExpressReads,
  withoutQuery,
} from '../http/request-target';
import { redirect } from '../http/respond';
import { sendError } from '../pages/send-error';
import type { Services } from '../services';

/** Whether the request may be passed on. If so, routers will cut its path in the right places. */
export function admitSpelling({ addresses }: Services, req: Request): boolean {
  // Earlier middleware may have rewritten a plain path into one that is not.
  if (SURELY_PLAIN.test(requestTarget(req)) && SURELY_PLAIN.test(req.url)) return true;
  const isPlain = (path: string) => plainSpelling(path, addresses.verbatimPaths) === path;
  if (!isPlain(withoutQuery(requestTarget(req)))) return false;
  spellAsExpressReads(req);
  // A router before us may have made a wrong cut, which brings the query into the path. Middleware
  // that decodes may have left a percent sign, which is harmless unless it escapes ASCII.
  const { baseUrl = '' } = req as Partial<Request>;
  return isPlain(
    baseUrl +
      routedTarget(req)
        .replace(/[?#].*/s, '')
        .replace(/%(?![0-7][\da-f])/gi, '%25'),
  );
}

export async function redirectOrRefuse(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
): Promise<void> {
  const { addresses, languages, reporter } = services;
  const sent = withoutQuery(requestTarget(req));
  const plain = plainSpelling(sent, addresses.verbatimPaths) ?? sent;
  if (plain !== sent) {
    const location = addresses.linkFrom(sent, plain) + requestTarget(req).slice(sent.length);
    return redirect(res, location.replace(/[^!-~]+/g, encodeURIComponent), 308);
  }
  const error = new LuminateSsoError(
    'path_refused',
    'An address could have got past a guard. If a route of yours takes an escaped slash, list it in verbatimPaths.',
  );
  reporter.error(error);
  await sendError(services, req, res, next, { error, language: languages.choose(req) });
}
