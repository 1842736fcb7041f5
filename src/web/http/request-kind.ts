import type { Request } from 'express';

// Cubot makes phones, and puts its name in their user agent.
const ROBOT =
  /(?<!cu)bot\b|crawl|spider|slurp|preview|externalhit|lighthouse|inspectiontool|googleother|https?:\/\//i;

/** Whether a person will read the response as a page. */
export function wantsPage({ headers }: Request): boolean {
  const mode = headers['sec-fetch-mode'];
  if (mode !== undefined) return mode === 'navigate';
  const accept = headers.accept ?? '';
  const wantsJson = /json/i.test(accept) && !/html/i.test(accept);
  return !wantsJson && headers['x-requested-with'] !== 'XMLHttpRequest';
}

/** Whether the request can be sent through Luminate and back. */
export function isNavigation(req: Request): boolean {
  const { headers } = req;
  // A service worker that passes a navigation on makes its destination `empty`.
  const destination = headers['sec-fetch-dest'] ?? 'empty';
  const purpose =
    headers['sec-purpose'] ?? headers.purpose ?? headers['x-moz'] ?? headers['x-purpose'];
  return (
    req.method === 'GET' &&
    wantsPage(req) &&
    (destination === 'document' || destination === 'empty') &&
    purpose === undefined
  );
}

/** Whether a request that Luminate redirected here is the browser's own page load. */
export function cameByNavigation({ headers }: Request): boolean {
  // A service worker may pass one on as `same-origin`, a mode that no fetch to Luminate can have.
  const { 'sec-fetch-mode': mode = 'navigate', 'sec-fetch-dest': destination = 'empty' } = headers;
  return ['navigate', 'same-origin'].includes(mode) && ['document', 'empty'].includes(destination);
}

export function isHtmx({ headers }: Request): boolean {
  return headers['hx-request'] === 'true';
}

/** Whether a script, such as Turbo or a service worker, is fetching a page to show. */
export function isHtmlFetch({ headers }: Request): boolean {
  const { accept = '', 'sec-fetch-mode': mode = 'navigate' } = headers;
  const isByScript = mode !== 'navigate' || 'x-turbo-request-id' in headers;
  return isByScript && /text\/html/i.test(accept) && !/json/i.test(accept);
}

/** Stricter, for a trip that nobody asked for: only a person's browser, which says so itself. */
export function isBrowserNavigation(req: Request): boolean {
  const { headers } = req;
  return (
    headers['sec-fetch-mode'] === 'navigate' &&
    isNavigation(req) &&
    !ROBOT.test(headers['user-agent'] ?? '')
  );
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
