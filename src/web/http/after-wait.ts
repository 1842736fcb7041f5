import type { NextFunction, Request } from 'express';
import { isRead } from './request-kind';

/**
 * Passes a request on after a wait of ours, unless it is a GET whose client has left. Its `close`
 * event is over, so the app would never end a stream or a proxied socket that it opened for it.
 */
export function nextAfterWait(req: Request, next: NextFunction): void {
  if (!isRead(req) || !(req as Partial<Request>).socket?.destroyed) next();
}
