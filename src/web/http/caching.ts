import { ServerResponse } from 'node:http';
import { beforeHeaders } from './before-headers';

const NO_STORE = 'private, no-store';
/** Nearly every guarded response has these, and is spared the parsing. */
const NO_STORE_DIRECTIVES = NO_STORE.split(', ');

/** A CDN or a proxy obeys these in preference to `Cache-Control` (RFC 9213). */
const CDN_HEADER = /-cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

/** A socket library's stand-in for a response has no headers that a cache would see. */
export function canChangeHeaders(res: Partial<ServerResponse>): boolean {
  return res.headersSent === false && res.getHeaderNames !== undefined;
}

/** Keeps the response out of shared caches, whatever earlier middleware has set. */
export function makePrivate(res: ServerResponse, control = NO_STORE): void {
  replaceCacheControl(res, control, directivesOf(res));
  forbidCdnCaching(res, res.getHeaderNames());
}

/**
 * A guard's first line of defence. `keepPrivate` alone is not enough: other middleware may read the
 * header before it leaves, or take our hook off. An earlier value stands only if it is private and
 * says how the browser may cache, since somebody then chose it.
 */
export function makePrivateUnlessChosen(res: ServerResponse): void {
  const directives = directivesOf(res);
  const isChosen =
    isPrivate(directives) && directives.some((one) => /^(max-age=|no-cache$)/.test(one));
  if (!isChosen) replaceCacheControl(res, NO_STORE, directives);
  forbidCdnCaching(res, res.getHeaderNames());
}

/**
 * A guard's second line of defence, which runs as the headers leave, whatever a handler or a
 * proxied site has set by then. A `Cache-Control` that is private stands, since the app may want
 * the browser to cache. `lastChange` may set headers of its own first.
 */
export function keepPrivate(res: ServerResponse, lastChange: () => void): void {
  const ensurePrivate = (headerNames: string[]) => {
    const directives = directivesOf(res);
    if (!isPrivate(directives)) replaceCacheControl(res, NO_STORE, directives);
    forbidCdnCaching(res, headerNames);
  };
  beforeHeaders(res, {
    earlyHeader: ['cache-control', NO_STORE],
    listener: () => {
      lastChange();
      ensurePrivate(res.getHeaderNames());
    },
    afterLaterChange: (name) => ensurePrivate([name]),
  });
}

/** Keeps a cache from giving an anonymous visitor's page to somebody who has signed in. */
export function varyByCookie(res: ServerResponse): void {
  const addCookie = () => {
    const vary = String(res.getHeader('vary') ?? '');
    if (/(^|,)\s*(cookie|\*)\s*(,|$)/i.test(vary)) return;
    overwrite(res, 'Vary', vary ? `${vary}, Cookie` : 'Cookie');
  };
  // It is not set any earlier, or an app that sets `Vary` only if there is none would lose its own.
  beforeHeaders(res, { listener: addCookie, afterLaterChange: addCookie });
}

/** `no-store` alone does not count, because Fastly heeds only `private`. */
function isPrivate(directives: string[]): boolean {
  return (
    directives.includes('private') && !directives.some((one) => /^(public|s-maxage)/.test(one))
  );
}

function directivesOf(res: ServerResponse): string[] {
  const control = res.getHeader('cache-control');
  if (control === undefined) return [];
  if (control === NO_STORE) return NO_STORE_DIRECTIVES;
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
function forbidCdnCaching(res: ServerResponse, headerNames: string[]): void {
  for (const name of headerNames) {
    if (!CDN_HEADER.test(name) || !res.hasHeader(name)) continue;
    overwrite(res, name, name === 'x-accel-expires' ? '0' : 'no-store');
  }
}

/**
 * Sets a header with Node's own method. Middleware may have wrapped `res.setHeader` to put its own
 * value back, and the two of us would then call each other without end.
 */
function overwrite(res: ServerResponse, name: string, value: string): void {
  const owner = res instanceof ServerResponse ? ServerResponse.prototype : res;
  if (!res.headersSent) owner.setHeader.call(res, name, value);
}
