import type { NextFunction, Request, Response } from 'express';
import type { Site } from './site';

/** One request on its way through the middleware. */
export interface Exchange {
  readonly site: Site;
  readonly req: Request;
  readonly res: Response;
  readonly next: NextFunction;
}
