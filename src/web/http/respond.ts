import type { Response } from 'express';
import { makePrivate } from './caching';

/** Used in place of `res.redirect`, which re-encodes the URL and repeats it in a body. */
export function redirect(res: Response, url: string, status = 302): void {
  makePrivate(res);
  // A redirect's own URL never becomes the referrer. A policy here would only hide from analytics
  // where the visitor came from.
  res.removeHeader('Referrer-Policy');
  res.statusCode = status;
  res.setHeader('Location', url);
  res.end();
}

/** Used in place of `res.json` and `res.send`, whose ETag could turn the response into a 304. */
export function sendBody(res: Response, type: string, body: string): void {
  makePrivate(res);
  res.setHeader('Content-Type', `${type}; charset=utf-8`);
  res.setHeader('X-Content-Type-Options', 'nosniff');
  res.end(body);
}

export function sendJson(res: Response, body: object): void {
  sendBody(res, 'application/json', JSON.stringify(body));
}
