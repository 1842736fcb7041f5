import type { Request } from 'express';

// Cubot makes phones, and puts its name in their user agent.
const ROBOT =
  /(?<!cu)bot\b|crawl|spider|slurp|preview|externalhit|lighthouse|inspectiontool|googleother|https?:\/\//i;

export function isRead({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** Whether a page suits the request better than JSON. A client such as curl gets the page. */
export function wantsPage(req: Request): boolean {
  return isHtmlFetch(req) || isPageLoad(req);
}

/** Stricter: the request names HTML, and a person is going to read it. */
export function isReadByPerson(req: Request): boolean {
  return wantsPage(req) && /text\/html/i.test(req.headers.accept ?? '') && !isPrefetch(req);
}

/** Whether the request can be sent through Luminate and back. */
export function isNavigation(req: Request): boolean {
  return isRead(req) && isPageLoad(req) && !isFramed(req) && !isPrefetch(req);
}

/** Stricter, for a trip that nobody asked for: it must not spoil a download. */
export function mayBeInterrupted(req: Request): boolean {
  return isNavigation(req) && !(mayBeDownload(req) && !isReadByPerson(req));
}

/** Stricter still: only a person's browser, which says so itself. */
export function isBrowserNavigation(req: Request): boolean {
  const { 'sec-fetch-mode': mode, 'user-agent': userAgent = '' } = req.headers;
  return mode === 'navigate' && mayBeInterrupted(req) && !ROBOT.test(userAgent);
}

/** `<a download>` looks like a navigation that a service worker has passed on. */
export function mayBeDownload({ headers }: Request): boolean {
  return headers['sec-fetch-mode'] === 'navigate' && headers['sec-fetch-dest'] === 'empty';
}

/** Whether a request that Luminate redirected here is the browser's own page load. */
export function cameByNavigation(req: Request): boolean {
  // A service worker may pass one on as `same-origin`, a mode that no fetch to Luminate can have.
  const mode = req.headers['sec-fetch-mode'] ?? 'navigate';
  return (mode === 'navigate' || mode === 'same-origin') && !isFramed(req);
}

export function isFramed({ headers }: Request): boolean {
  const destination = headers['sec-fetch-dest'] ?? 'empty';
  return destination !== 'document' && destination !== 'empty';
}

export function isHtmx({ headers }: Request): boolean {
  return headers['hx-request'] === 'true';
}

export function isTurboForm(req: Request): boolean {
  return !isRead(req) && /turbo-stream/i.test(req.headers.accept ?? '');
}

/** Whether a script, such as Turbo or a service worker, is fetching a page to show. */
export function isHtmlFetch({ headers }: Request): boolean {
  const { accept = '', 'sec-fetch-mode': mode = 'navigate' } = headers;
  const isByScript = mode !== 'navigate' || 'x-turbo-request-id' in headers;
  return isByScript && /text\/html/i.test(accept) && !/json/i.test(accept);
}

/** Whether the script wants only a piece of the page that it runs on. */
export function isForPartOfPage(req: Request): boolean {
  return isHtmx(req) ? req.headers['hx-boosted'] !== 'true' : 'turbo-frame' in req.headers;
}

/** Browsers send one of these headers with every POST; a client that sends none has no victim. */
export function isSameOrigin({ headers }: Request, origin: string): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) {
    // Under `Referrer-Policy: no-referrer`, helmet's default, a form's own origin is "null".
    return site === 'same-origin' && [origin, 'null', undefined].includes(headers.origin);
  }
  if (headers.origin !== undefined) return headers.origin === origin;
  return headers.referer?.startsWith(`${origin}/`) ?? true;
}

/** A form that the browser says, in so many words, came from one of the app's own pages. */
export function isOwnForm(req: Request, origin: string): boolean {
  const saysWhence = 'sec-fetch-site' in req.headers || 'origin' in req.headers;
  return req.method === 'POST' && isPageLoad(req) && saysWhence && isSameOrigin(req, origin);
}

/** The browser itself is loading a page, in a tab or a frame. */
function isPageLoad(req: Request): boolean {
  const { accept = '', 'sec-fetch-mode': mode, 'x-requested-with': requestedWith } = req.headers;
  if (mode !== undefined) return mode === 'navigate';
  const wantsJson = /json/i.test(accept) && !/html/i.test(accept);
  return !wantsJson && requestedWith !== 'XMLHttpRequest' && !isHtmx(req) && !isHtmlFetch(req);
}

function isPrefetch({ headers }: Request): boolean {
  return ['sec-purpose', 'purpose', 'x-moz', 'x-purpose'].some((name) => name in headers);
}
