import type { Response } from 'express';

const CDN_CACHE_HEADER = /cdn-cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

export function markPrivate(res: Response): void {
  res.setHeader('Cache-Control', 'private, no-store');
}

/** Whether no shared cache may keep the response, so that it is safe to set a cookie on it. */
export function isPrivate(res: Response): boolean {
  const control = String(res.getHeader('cache-control'));
  return (
    /private|no-store/i.test(control) &&
    !/public|s-maxage/i.test(control) &&
    !res
      .getHeaderNames()
      .some(
        (name) =>
          CDN_CACHE_HEADER.test(name) && !/private|no-store/i.test(String(res.getHeader(name))),
      )
  );
}
