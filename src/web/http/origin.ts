import type { Request } from 'express';

/**
 * Whether a POST came from the app's own pages. A browser names the sender in one of these headers.
 * A request with none is not from a browser, so it cannot be a forgery, and it passes.
 */
export function isSameOrigin({ headers }: Request, origin: string): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) {
    // Under `Referrer-Policy: no-referrer`, helmet's default, a form's own origin is "null".
    return site === 'same-origin' && [origin, 'null', undefined].includes(headers.origin);
  }
  if (headers.origin !== undefined) return headers.origin === origin;
  return headers.referer?.startsWith(`${origin}/`) ?? true;
}

/**
 * Whether the browser has said nothing of where a POST came from. Safari before 16.4 sends the
 * app's own forms like this under `Referrer-Policy: no-referrer`, and any other site can do so too.
 */
export function hidesItsOrigin({ headers }: Request): boolean {
  return headers.origin === 'null' && !('sec-fetch-site' in headers);
}

/** Stricter than `isSameOrigin`: the browser must have named the app's own origin. */
export function saysItIsOwn(req: Request, origin: string): boolean {
  return ('sec-fetch-site' in req.headers || 'origin' in req.headers) && isSameOrigin(req, origin);
}

/**
 * The origin that a request claims, for use in a log. The sender chose that text, so only a short,
 * well-formed origin is quoted.
 */
export function originNamedBy({ headers: { origin, referer } }: Request): string {
  const named = /^https?:\/\/[\w.:[\]-]{1,260}(?=\/|$)/.exec(origin ?? referer ?? '');
  return named?.[0] ?? 'an unnamed origin';
}
