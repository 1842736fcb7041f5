// Express routes a path as it was sent, and a file server decodes and resolves it first. A plain
// path is one in which both find the same names, so a guard sees whatever a file server would serve.
import { posix } from 'node:path';

/** Escapes of a letter, a digit or one of `-._`, without their percent signs. */
const NEEDLESS = '2[DE]|3\\d|[46][1-9A-F]|[57][\\dA]|5F';
const NEEDLESS_ESCAPES = new RegExp(`(?:%(?:${NEEDLESS}))+`, 'gi');
/** It takes in escapes of escapes, such as `%252F`, since a path may be decoded more than once. */
const REFUSED = new RegExp(`[#\\0-\\x1f\\x7f]|%(25)*(2F|5C|[01][\\dA-F]|7F|${NEEDLESS})`, 'i');

export const DOT_NAME = /\/(\.|%2E){1,2}(\/|$)/i;

/** Most targets have a path as simple as this, and need no other test. */
export const SURELY_PLAIN = /^(?=\/)(\/[\w-][\w.-]*)*\/?(\?|$)/;

/**
 * Gives the one spelling of a path that may be passed on, or `undefined` if it has none. Below a
 * verbatim path, slashes may be escaped or repeated, unless that makes `.` or `..` a name.
 */
export function plainSpelling(path: string, verbatimPaths: readonly string[]): string | undefined {
  if (!path.startsWith('/') || !isDecodable(path)) return undefined;
  const spelt = path.replace(NEEDLESS_ESCAPES, decodeURIComponent).replaceAll('\\', '/');
  if (verbatimPaths.some((start) => spelt.startsWith(`${start}/`))) {
    const slashed = spelt.replace(/%(25)*2F/gi, '/');
    if (!REFUSED.test(slashed) && !DOT_NAME.test(slashed)) return spelt;
  }
  if (REFUSED.test(spelt)) return undefined;
  if (!spelt.includes('//') && !DOT_NAME.test(spelt)) return spelt;
  // As in a browser, a path that ends in `.` or `..` names a folder.
  return posix.normalize(spelt.replace(/\/\.\.?$/, '$&/'));
}

function isDecodable(path: string): boolean {
  try {
    decodeURIComponent(path);
    return true;
  } catch {
    return false;
  }
}
