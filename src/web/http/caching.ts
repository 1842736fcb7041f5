import type { Response } from 'express';

const NO_STORE = 'private, no-store';

/** A CDN or a proxy obeys these in preference to `Cache-Control` (RFC 9213). */
const CDN_CACHE_HEADER = /-cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

/** Keeps the response out of shared caches, whatever earlier middleware has set. */
export function markPrivate(res: Response, control = NO_STORE): void {
  removeCdnLifetimes(res);
  res.setHeader('Cache-Control', control);
}

/**
 * Does the same as the headers leave, whatever a handler or a proxied back end has set by then.
 * A `Cache-Control` that is private already stands, since the app may want the browser to cache.
 */
export function ensurePrivate(res: Response): void {
  removeCdnLifetimes(res);
  if (!isPrivate(String(res.getHeader('cache-control')))) res.setHeader('Cache-Control', NO_STORE);
}

function isPrivate(control: string): boolean {
  if (control === NO_STORE) return true;
  // A quoted value may hold any word, and `private="Set-Cookie"` makes only that header private.
  const directives = control.replace(/"(\\.|[^"\\])*"?/g, '').split(',');
  const has = (pattern: RegExp) => directives.some((directive) => pattern.test(directive.trim()));
  // `must-understand` allows a cache to ignore `no-store`.
  const forbidsSharing = has(/^private$/i) || (has(/^no-store$/i) && !has(/^must-understand/i));
  return forbidsSharing && !has(/^(public|s-maxage)/i);
}

function removeCdnLifetimes(res: Response): void {
  for (const name of res.getHeaderNames()) {
    if (!CDN_CACHE_HEADER.test(name)) continue;
    if (!/^(private|no-store|[ ,])+$/i.test(String(res.getHeader(name)))) res.removeHeader(name);
  }
}
