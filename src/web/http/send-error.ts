import type { NextFunction, Request, Response } from 'express';
import type { LuminateSsoError } from '../../errors';
import { errorPage, explain } from '../pages/error';
import { sendPage } from '../pages/layout';
import type { Services } from '../services';
import { markPrivate } from './caching';
import { wantsPage } from './request-kind';
import { sendJson } from './respond';

/** Answers with a page or JSON, as the request prefers. Without `retryUrl`, a retry reloads. */
export async function sendError(
  services: Pick<Services, 'settings' | 'addresses' | 'reporter'>,
  req: Request,
  res: Response,
  next: NextFunction,
  { error, retryUrl = '' }: { error: LuminateSsoError; retryUrl?: string },
): Promise<void> {
  if (res.headersSent) return;
  if (!wantsPage(req)) return sendJsonError(res, error);

  prepare(res, error);
  const { onError } = services.settings;
  if (onError) {
    try {
      // A bare next() would run the very handler that a guard has just refused.
      await onError(error, req, res, (passed: unknown) =>
        next(passed instanceof Error ? passed : error),
      );
      return;
    } catch (thrown) {
      services.reporter.hookThrew('onError', thrown);
    }
  }
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- onError may have begun to answer
  if (res.headersSent) res.end();
  else sendPage(res, errorPage(services, error, retryUrl));
}

export function sendJsonError(res: Response, error: LuminateSsoError, more?: object): void {
  prepare(res, error);
  sendJson(res, { error: error.code, message: explain(error).text, ...more });
}

function prepare(res: Response, { status }: LuminateSsoError): void {
  markPrivate(res);
  res.status(status);
  if (status === 503) res.setHeader('Retry-After', '5');
  // The rest of the body is never read, so the connection cannot be used again.
  if (status === 413) res.setHeader('Connection', 'close');
}
