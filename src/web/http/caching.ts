import type { Response } from 'express';

/** A CDN obeys these in preference to `Cache-Control` (RFC 9213). */
const CDN_CACHE_HEADER = /cdn-cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

/** Keeps the response out of shared caches, whatever earlier middleware has set. */
export function markPrivate(res: Response, control = 'private, no-store'): void {
  for (const name of res.getHeaderNames()) {
    if (givesCdnLifetime(res, name)) res.removeHeader(name);
  }
  res.setHeader('Cache-Control', control);
}

/** Whether no shared cache may keep the response, so that it is safe to set a cookie on it. */
export function isPrivate(res: Response): boolean {
  const control = String(res.getHeader('cache-control'));
  return (
    /private|no-store/i.test(control) &&
    !/public|s-maxage/i.test(control) &&
    !res.getHeaderNames().some((name) => givesCdnLifetime(res, name))
  );
}

function givesCdnLifetime(res: Response, name: string): boolean {
  return (
    CDN_CACHE_HEADER.test(name) && !/^(private|no-store|[ ,])+$/i.test(String(res.getHeader(name)))
  );
}
