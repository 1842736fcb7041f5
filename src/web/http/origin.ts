import type { Request } from 'express';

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

export function saysItIsOwn(req: Request, origin: string): boolean {
  return ('sec-fetch-site' in req.headers || 'origin' in req.headers) && isSameOrigin(req, origin);
}

/** For a log. The sender chose it, so nothing but a short, well-formed origin is quoted. */
export function originNamedBy({ headers: { origin, referer } }: Request): string {
  const named = /^https?:\/\/[\w.:[\]-]{1,260}(?=\/|$)/.exec(origin ?? referer ?? '');
  return named?.[0] ?? 'an unnamed origin';
}
