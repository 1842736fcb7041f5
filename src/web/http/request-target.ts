// A request's target is the address in its first line. Every reading of one is here, so that no
// part of the middleware can find another path in it than the rest do.
import { unescape } from 'node:querystring';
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

/**
 * A gateway that decodes the path leaves spaces in it. Express gives that to `url.parse` too, which
 * trims nothing from such a target, and only encodes some characters again.
 */
const DECODED = /^\/[^#\t-\r]*[^#\s]$/s;

/** URL parsers drop these from a path. Only decoding can put one there, since Node refuses them. */
// eslint-disable-next-line no-control-regex
const CONTROL_CHARACTER = /[\0-\x1f]/;

/** `url.parse` finds a host after two slashes if an `@` follows, even one that is in the query. */
function mayHideHost(target: string): boolean {
  return target.includes('@') && /^[^?]*[/\\]{2}/.test(target);
}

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
  if (!ORDINARY.test(asSent(req)) && !isCutRightly(req)) return undefined;
  const target = withoutHost(req.url);
  return target.startsWith('/') ? target.replace(/#.*/s, '') : undefined;
}

/**
 * A router cuts off as many characters as it has matched in the parsed path. If the parser has
 * rewritten that part, the cut is in the wrong place. So the target is judged as it was sent.
 */
function isCutRightly(req: Request): boolean {
  const { baseUrl = '' } = req as Partial<Request>;
  return (
    PARSED_AS_WRITTEN.test(requestTarget(req)) ||
    (DECODED.test(asSent(req)) && !mayHideHost(asSent(req)) && !baseUrl.includes('%'))
  );
}

/**
 * Encodes a path again that a gateway or the app has decoded. Otherwise a later router could cut it in
 * the wrong place, and what came after it would get another path than the one that we have judged.
 */
export function undoDecoding(req: Request): void {
  if (ORDINARY.test(req.url)) return;
  const { path } = req as Partial<Request>;
  if (path) req.url = req.url.replace(/^\/[^?#]*/, () => path);
}

/**
 * The app's own middleware may have decoded the target since it was sent. A router after us could
 * then find a host in it. One before us may have done so, or have matched an ASCII character that
 * the parser had encoded again, and so have made its cut in the wrong place.
 */
function isInDoubtOnceDecoded(req: Request): boolean {
  const { baseUrl = '' } = req as Partial<Request>;
  const left = withoutHost(req.url);
  if (!ORDINARY.test(req.url) && mayHideHost(left)) return true;
  if (!baseUrl) return false;
  const sent = requestTarget(req);
  const mayBeMiscut = /%[0-7]/.test(baseUrl);
  // A router may add a slash where it cuts, or take one away. A wrong cut can look like the second.
  const joints = mayBeMiscut ? ['', '/'] : ['', '/', '//'];
  const isAsSent = joints.some((joint) => sent === baseUrl + joint + left.slice(1));
  return !isAsSent && (mayBeMiscut || mayHideHost(unescape(sent)));
}

/** The path of `routedTarget`, and Express's own reading of it if that is another. */
export function routedPaths(req: Request): string[] | undefined {
  const ours = routedTarget(req)?.replace(/\?.*/s, '');
  if (ours === undefined || CONTROL_CHARACTER.test(ours) || isInDoubtOnceDecoded(req)) {
    return undefined;
  }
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
