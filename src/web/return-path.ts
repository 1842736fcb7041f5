import type { Addresses } from './addresses';

/**
 * A path on this site to send the visitor to, or `undefined` if the input is not one. An
 * over-long one loses its query first.
 */
export function toReturnPath(input: unknown, addresses: Addresses): string | undefined {
  const { origin } = addresses;
  if (typeof input !== 'string') return undefined;
  const path = input.startsWith(`${origin}/`) ? input.slice(origin.length) : input;
  if (!path.startsWith('/')) return undefined;

  // Parsed as a browser would, which drops tabs, flips backslashes and resolves dots.
  const { pathname, search, hash } = new URL(origin + path);
  if (pathname.startsWith('//') || addresses.routeOf(pathname)) return undefined;
  // Escaped, a backslash would count double in the state.
  const whole = (pathname + search + hash).replaceAll('\\', '%5C');
  return [whole, pathname].find(({ length }) => length <= addresses.maxReturnPath);
}
