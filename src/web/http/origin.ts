import type { Request } from 'express';

/** Where a POST came from, as far as its headers show. */
export type Sender =
  | 'own'
  | 'foreign'
  /** The app's own forms can look like this under `Referrer-Policy: no-referrer`, and so can any other site's. */
  | 'hidden'
  /** No browser sends a POST without these headers, so it cannot be a forgery. */
  | 'no-browser';

export function senderOf(req: Request, ownOrigin: string, hasOurCookie: () => boolean): Sender {
  const { origin, referer, 'sec-fetch-site': site } = req.headers;
  const isReferredByOther = referer !== undefined && !referer.startsWith(`${ownOrigin}/`);
  if (site === undefined) {
    if (origin === undefined) return isReferredByOther ? 'foreign' : 'no-browser';
    if (origin === 'null') return 'hidden';
    return origin === ownOrigin ? 'own' : 'foreign';
  }
  // Under `Referrer-Policy: no-referrer`, helmet's default, a form's own origin is "null".
  if (site !== 'same-origin' || ![ownOrigin, 'null', undefined].includes(origin)) return 'foreign';
  if (!isPassedOn(req)) return 'own';
  // Firefox names the service worker as the sender. Another site's form differs only in its referrer,
  // and in coming without our cookies.
  if (isReferredByOther) return 'foreign';
  return referer !== undefined || hasOurCookie() ? 'own' : 'hidden';
}

/**
 * Firefox gives another mode to a navigation that a service worker has passed on. It keeps this
 * header, which it adds to no script's fetch.
 */
export function isPassedOn({ headers }: Request): boolean {
  return headers['sec-fetch-mode'] === 'same-origin' && 'upgrade-insecure-requests' in headers;
}

/**
 * The origin that a request claims, for use in a log. The sender chose that text, so only a short,
 * well-formed origin is quoted.
 */
export function originNamedBy(req: Request): string {
  const { origin, referer } = req.headers;
  const claimed = isPassedOn(req) ? referer : (origin ?? referer);
  const named = /^https?:\/\/[\w.:[\]-]{1,260}(?=\/|$)/.exec(claimed ?? '');
  return named?.[0] ?? 'an unnamed origin';
}
