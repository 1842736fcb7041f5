import type { Response } from 'express';
import type { LuminateSsoError } from '../errors';
import type { Exchange } from './exchange';
import { errorPage, explain } from './pages/error';
import { sendPage } from './pages/layout';
import { wantsPage } from './request-kind';
import { markPrivate, sendJson } from './respond';

/** Answers with a page or JSON, as the request prefers. An empty `retryUrl` reloads the page. */
export async function sendError(
  exchange: Exchange,
  error: LuminateSsoError,
  retryUrl: string,
): Promise<void> {
  const { site, req, res, next } = exchange;
  if (res.headersSent) return;
  if (!wantsPage(req)) return sendJsonError(res, error);

  prepare(res, error);
  const { onError } = site.settings;
  if (onError) {
    try {
      // A bare next() would run the very handler that a guard has just refused.
      await onError(error, req, res, (passed: unknown) =>
        next(passed instanceof Error ? passed : error),
      );
      return;
    } catch (thrown) {
      site.reporter.hookThrew('onError', thrown);
    }
  }
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- onError may have begun to answer
  if (res.headersSent) res.end();
  else sendPage(res, errorPage(site, error, retryUrl));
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
