// A request's target is the address in its first line. Every reading of one is here, so that no
// part of the middleware can find another path in it than the rest do.
import type { Request } from 'express';

/** What every browser sends. Express takes such a path as it stands. */
const ORDINARY = /^\/[^#\s]*$/;

/** A target may name the host too, as in `GET http://host/path`. */
const PLAIN_HOST = /^https?:\/\/[\w-]+(\.[\w-]+)*\.?(:\d+)?(?=[/?#]|$)/i;

/**
 * Express gives any target but an ordinary one to Node's `url.parse`, and does so again after each
 * router has cut off its part. That finds a host in `//user@host`, and trims or rewrites these
 * characters. This is a path that it leaves alone, wherever it is cut.
 */
const PARSED_AS_WRITTEN = /^(?!.*\/\/[^/]*@)\/[^\s"'<>\\^`{|}?#]*([?#]|$)/;

function withoutHost(target: string): string {
  if (target.startsWith('/')) return target;
  const rest = target.replace(PLAIN_HOST, '');
  return rest === target || rest.startsWith('/') ? rest : `/${rest}`;
}

function asSent(req: Request): string {
  return (req as Partial<Request>).originalUrl ?? req.url;
}

/** The path and query that the request arrived with, before any router or rewrite. */
export function requestTarget(req: Request): string {
  return withoutHost(asSent(req));
}

/**
 * The path and query that are left for the current handler, after routers and rewrites. It gives
 * `undefined` if parsers could disagree on where the path begins or ends.
 */
export function routedTarget(req: Request): string | undefined {
  // The target is judged as it was sent, because a router cuts a doubtful one in the wrong place.
  if (!ORDINARY.test(asSent(req)) && !PARSED_AS_WRITTEN.test(requestTarget(req))) return undefined;
  const target = withoutHost(req.url);
  return target.startsWith('/') ? target.replace(/#.*/s, '') : undefined;
}

/** The path of `routedTarget`, and Express's own reading of it if that is another. */
export function routedPaths(req: Request): string[] | undefined {
  const ours = routedTarget(req)?.replace(/\?.*/s, '');
  if (ours === undefined) return undefined;
  const { path } = req as Partial<Request>;
  return path && path !== ours ? [ours, path] : [ours];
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
