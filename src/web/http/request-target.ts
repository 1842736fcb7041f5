// A request's target is the address in its first line.
import type { Request } from 'express';

/** A target may name the host too, as in `GET http://host/path`. */
const HOST = /^https?:\/\/([\w-]+(\.[\w-]+)*\.?|\[[\da-f:]+\])(:\d+)?(?=[/?]|$)/i;

function withoutHost(target: string): string {
  if (target.startsWith('/')) return target;
  const rest = target.replace(HOST, '');
  return rest === target || rest.startsWith('/') ? rest : `/${rest}`;
}

/** The path and query that the request arrived with, before any router or rewrite. */
export function requestTarget(req: Request): string {
  return withoutHost((req as Partial<Request>).originalUrl ?? req.url);
}

/** The path and query that are left for the current handler, after routers and rewrites. */
export function routedTarget(req: Request): string {
  return withoutHost(req.url);
}

export function withoutQuery(target: string): string {
  return target.replace(/\?.*/s, '');
}

/**
 * Express encodes a path again if its target has a host, a `#`, or a space that has been decoded. A
 * router then measures its cut on that path, and makes it in `req.url`. So both must be the same.
 */
export function spellAsExpressReads(req: Request): void {
  const { path } = req as Partial<Request>;
  if (path) {
    req.url = req.url.replace(/^(\w+:\/\/[^/?]*|)\/[^?#]*/, (_, host: string) => host + path);
  }
}

/** The query as it was sent, whatever the app's `query parser` makes of it. */
export function rawQuery(req: Request): string {
  const target = requestTarget(req);
  const start = target.indexOf('?');
  return start < 0 ? '' : target.slice(start + 1);
}

export function queryValue(req: Request, name: string): string | undefined {
  return new URLSearchParams(rawQuery(req)).get(name) ?? undefined;
}
