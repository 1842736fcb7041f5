import type { Request } from 'express';
import { urlOfPageAround } from '../fragments/library';
import type { Addresses } from '../http/addresses';
import { rawQuery, requestTarget } from '../http/request-target';
import type { Language } from '../pages/choose-language';
import type { Destination } from './trip';

/**
 * A path on this site to send the visitor to, or `undefined` if the input is not one. An
 * over-long one loses its query first.
 */
function toReturnPath(input: unknown, addresses: Addresses): string | undefined {
  const { origin } = addresses;
  if (typeof input !== 'string') return undefined;
  const path = input.startsWith(`${origin}/`) ? input.slice(origin.length) : input;
  if (!path.startsWith('/')) return undefined;

  // The path is parsed as a browser would parse it, which drops tabs, turns backslashes into
  // slashes and resolves dots.
  const { pathname, search, searchParams, hash } = new URL(origin + path);
  // A trip that ended on one of our routes could loop. The sign-in for a kept form ends on a page.
  const route = addresses.routeOf(pathname);
  const isOurs = route && !(route === 'login' && searchParams.get('for') === 'form');
  if (pathname.startsWith('//') || isOurs) return undefined;
  // Backslashes are encoded because JSON doubles each one, which would make the state longer than
  // is counted here.
  const whole = (pathname + search + hash).replaceAll('\\', '%5C');
  return [whole, pathname].find(({ length }) => length <= addresses.maxReturnPath);
}

/**
 * Where the visitor asked to end up, if that is on this site. Otherwise it is the home page of
 * their language, or the root of `baseUrl` if that home page is on another site.
 */
export function destinationOf(
  input: unknown,
  addresses: Addresses,
  { brand }: Language,
): Destination {
  const returnTo = toReturnPath(input, addresses) ?? toReturnPath(brand.homeUrl, addresses);
  return { returnTo: returnTo ?? addresses.home };
}

/** The page that is being requested, or as much of its URL as fits. */
export function thisPage(req: Request, addresses: Addresses): Destination | undefined {
  const returnTo = toReturnPath(requestTarget(req), addresses);
  return returnTo ? { returnTo, isSeenPath: true } : undefined;
}

/** The app's page on which a script, a form or a frame made this request. */
export function pageAround(req: Request, addresses: Addresses): Destination | undefined {
  const returnTo = toReturnPath(urlOfPageAround(req), addresses);
  return returnTo ? { returnTo } : undefined;
}

/**
 * The page that is being requested, for a trip that the visitor did not ask for. It gives
 * `undefined` if the address would change, and then no trip is made.
 */
export function exactlyThisPage(req: Request, addresses: Addresses): Destination | undefined {
  const page = thisPage(req, addresses);
  return page?.returnTo.includes('?') || rawQuery(req) === '' ? page : undefined;
}
