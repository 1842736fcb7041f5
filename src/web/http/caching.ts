import { ServerResponse } from 'node:http';
import { afterEachChange, beforeHeaders } from './before-headers';

const NO_STORE = 'private, no-store';

/** A CDN or a proxy obeys these in preference to `Cache-Control` (RFC 9213). */
const CDN_HEADER = /-cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

/** Keeps the response out of shared caches, whatever earlier middleware has set. */
export function markPrivate(res: ServerResponse, control = NO_STORE): void {
  replaceCacheControl(res, control, directivesOf(res));
  for (const name of res.getHeaderNames()) forbidCdnCaching(res, name);
}

/**
 * Does the same as the headers leave, whatever a handler or a proxied site has set by then. A
 * `Cache-Control` that is private already stands, since the app may want the browser to cache.
 * `lastChange` may set headers of its own first.
 */
export function keepPrivate(res: ServerResponse, lastChange: () => void): void {
  const hasEarlierHook = Object.hasOwn(res, 'writeHead');
  beforeHeaders(res, () => {
    lastChange();
    ensurePrivate(res, res.getHeaderNames());
    // The hook of middleware that was mounted earlier runs after ours, and may set headers too.
    if (hasEarlierHook) afterEachChange(res, (name) => ensurePrivate(res, [name.toLowerCase()]));
  });
}

function ensurePrivate(res: ServerResponse, headerNames: string[]): void {
  const directives = directivesOf(res);
  // Fastly heeds `private`, and not `no-store`.
  const isPrivate =
    directives.includes('private') && !directives.some((one) => /^(public|s-maxage)/.test(one));
  if (!isPrivate) replaceCacheControl(res, NO_STORE, directives);
  for (const name of headerNames) forbidCdnCaching(res, name);
}

function directivesOf(res: ServerResponse): string[] {
  const control = res.getHeader('cache-control');
  if (control === undefined) return [];
  // A quoted value may hold any word, and `private="Set-Cookie"` makes only that header private.
  const unquoted = String(control).replace(/"(\\.|[^"\\])*"?/g, '');
  return unquoted.split(',').map((directive) => directive.trim().toLowerCase());
}

/**
 * `no-transform` is kept, because it is what stops compression from holding back an event stream.
 */
function replaceCacheControl(res: ServerResponse, control: string, before: string[]): void {
  const value = before.includes('no-transform') ? `${control}, no-transform` : control;
  overwrite(res, 'Cache-Control', value);
}

/**
 * The header is never removed: a proxy that ignores `Cache-Control` would then cache by default.
 */
function forbidCdnCaching(res: ServerResponse, name: string): void {
  if (!CDN_HEADER.test(name) || !res.hasHeader(name)) return;
  overwrite(res, name, name === 'x-accel-expires' ? '0' : 'no-store');
}

/**
 * Sets a header with Node's own method. Middleware may have wrapped `res.setHeader` to put its own
 * value back, and the two of us would then call each other without end.
 */
function overwrite(res: ServerResponse, name: string, value: string): void {
  const owner = res instanceof ServerResponse ? ServerResponse.prototype : res;
  if (!res.headersSent) owner.setHeader.call(res, name, value);
}
