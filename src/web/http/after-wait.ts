import type { NextFunction, Request, Response } from 'express';
import { makePrivate } from './caching';
import { isRead } from './request-kind';

/** The status that nginx logs for a client that has left. Nobody receives it. */
const CLIENT_LEFT = 499;

/**
 * Passes a request on after a wait of ours, unless it is a GET whose client has left. Its `close`
 * event is over, so the app would never end a stream or a proxied socket that it opened for it.
 */
export function nextAfterWait(req: Request, res: Response, next: NextFunction): void {
  if (!isRead(req) || !(req as Partial<Request>).socket?.destroyed) return next();
  // Earlier middleware, such as a queue, may free what it holds only when the response is ended.
  makePrivate(res);
  res.statusCode = CLIENT_LEFT;
  res.end();
}

/**
 * If earlier middleware listens to the body, it would flow past during a wait of ours, before the
 * app's own parser has begun.
 */
export function holdingBody<Result>(req: Request, wait: Promise<Result>): Promise<Result> {
  if (!req.readableFlowing) return wait;
  req.pause();
  return wait.finally(() => req.resume());
}
