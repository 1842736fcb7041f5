import type { Request } from 'express';
import { isPassedOn, type Sender } from './origin';

/**
 * What sent a request, which decides how a guard refuses it. docs/guards.md has a table of the
 * answers.
 */
export type RequestKind =
  /** A GET or HEAD in a tab. It can be sent through Luminate and back. */
  | 'page'
  /**
   * A click on `<a download>`. It can make the same trip, but whatever comes back is saved as the
   * file.
   */
  | 'download'
  /** A form that came from one of the app's own pages, as the browser's headers show. */
  | 'own-form'
  /** Any other page load that a person will read, which cannot be sent to Luminate. */
  | 'frame-or-foreign-form'
  /** Turbo or htmx is loading a part of a page, or sending a form. */
  | 'fragment'
  /** A script, such as a service worker, is fetching a whole page in order to show it. */
  | 'html-fetch'
  /** A POST or the like that asks for neither HTML nor JSON, as curl's does. */
  | 'program'
  /** An API call, an image or a prefetch. */
  | 'data';

const PREFETCH_HEADERS = ['sec-purpose', 'purpose', 'x-moz', 'x-purpose'];

/** `byLibrary` is the kind that Turbo or htmx has declared in headers of its own, if either has. */
export function requestKind(
  req: Request,
  senderOf: (req: Request) => Sender,
  byLibrary?: RequestKind,
): RequestKind {
  const { headers } = req;
  const { accept = '', 'sec-fetch-mode': mode, 'sec-fetch-dest': destination } = headers;
  const [wantsHtml, wantsJson] = [/text\/html/i.test(accept), /json/i.test(accept)];
  const isByScript = mode
    ? mode !== 'navigate' && !isPassedOn(req)
    : (wantsJson && !wantsHtml) || headers['x-requested-with'] === 'XMLHttpRequest';

  if (PREFETCH_HEADERS.some((name) => name in headers)) return 'data';
  if (byLibrary) return byLibrary;
  if (isByScript) return mode && wantsHtml && !wantsJson ? 'html-fetch' : 'data';
  // A navigation that a service worker has passed on looks like a download, but asks for HTML.
  if (isRead(req) && !isFramed(req)) {
    return destination === 'empty' && !wantsHtml ? 'download' : 'page';
  }
  if (!wantsHtml) return 'program';
  // method-override may have renamed the verb, and keeps the one that was sent.
  const { originalMethod = req.method } = req as { originalMethod?: string };
  return originalMethod === 'POST' && senderOf(req) === 'own'
    ? 'own-form'
    : 'frame-or-foreign-form';
}

export function isRead({ method }: Request): boolean {
  return method === 'GET' || method === 'HEAD';
}

export function isFramed({ headers }: Request): boolean {
  const destination = headers['sec-fetch-dest'] ?? 'empty';
  return destination !== 'document' && destination !== 'empty';
}
