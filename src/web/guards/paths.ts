import { unescape } from 'node:querystring';
import type { Request } from 'express';
import { plainSpelling } from '../http/plain-path';
import { requestTarget, routedTarget, withoutQuery } from '../http/request-target';

/** Makes the test of whether `paths` guards a request: it is listed, or its path is not plain. */
export function isWithinAny(paths: readonly string[], verbatimPaths: readonly string[]) {
  const listed = paths.map((path) => fold(decode(path).replaceAll('\\', '/')));
  const aliases = new Set(listed.flatMap(aliasesOf));
  // Folding a long run of accents is slow, and only the start of a path can match.
  const enough = 2 * Math.max(...[...aliases].map(({ length }) => length));

  function isListed(path: string): boolean {
    const decoded = decode(path);
    if (/\/\.\.\s*([/;?#]|$)/.test(decoded)) return true;
    // Some servers end a path at a `;`. So does a `?` or a `#`, once later middleware has decoded it.
    const cuts = new Set([decoded, decoded.replace(/;.*/s, ''), decoded.replace(/[?#].*/s, '')]);
    return [...cuts]
      .map((cut) => fold(cut, enough))
      .some((folded) => aliases.has(folded) || listed.some((start) => folded.startsWith(start)));
  }

  return (req: Request): boolean => {
    const { baseUrl = '', params = {} } = req as Partial<Request>;
    const left = withoutQuery(routedTarget(req));
    const whole = baseUrl + left;
    const mount = left === '/' ? '' : fold(baseUrl).slice(0, -1);
    const holdsNothingListed = (verbatim: string) =>
      !listed.some((path) => [path, mount + path].some((one) => one.startsWith(fold(verbatim))));
    if (plainSpelling(whole, verbatimPaths.filter(holdsNothingListed)) !== whole) return true;
    if (!left.startsWith('/') || mayBeMiscut(req, baseUrl, whole)) return true;
    // A mount at a wildcard leaves no path, and puts what it has taken into a parameter.
    const taken = Object.values(left === '/' ? params : {}).map(
      (part) =>
        `/${[part]
          .flat()
          .filter((name) => typeof name === 'string')
          .join('/')}`,
    );
    return [...new Set([left, whole, ...taken])].some(isListed);
  };
}

/** A router cuts a path in the wrong place if it matches a character that the app has decoded. */
function mayBeMiscut(req: Request, baseUrl: string, whole: string): boolean {
  if (!/%[0-7]/.test(baseUrl)) return false;
  const sent = decode(withoutQuery(requestTarget(req)));
  return ![sent, `${sent}/`].includes(decode(whole));
}

/** Decodes as often as would change anything, since we cannot know how often the app will. */
function decode(path: string): string {
  // Beside an escape that is no UTF-8, `unescape` would garble an accent that is decoded already.
  const escaped = path.replace(/[^ -~]+/g, encodeURIComponent);
  return unescape(escaped.replace(/%(25)+(?=[\da-f]{2})/gi, '%'));
}

/**
 * Gives one spelling, with a slash at its end, to all the names that a server, macOS or Windows
 * takes to be the same, such as `members`, `MEMBERS.`, `members;x` and `Members::$DATA`.
 */
function fold(path: string, length?: number): string {
  const names = `${path}/`.replace(/(;|::?\$)[^/]*/g, '').replace(/(?<![\s./])[\s./]*\//g, '/');
  return names.slice(0, length).normalize('NFKD').toLowerCase().toUpperCase();
}

/** The other addresses at which file servers offer a folded path. Each covers nothing below it. */
function aliasesOf(path: string): string[] {
  const file = path.replace(/(\.GZ|\.BR)?\/$/, '');
  const shorter = [file.replace(/\.HTML?$/, ''), file.replace(/\/INDEX\.HTML?$/, '')];
  return [file, `${file}.GZ`, `${file}.BR`, ...shorter].map((alias) => `${alias}/`);
}
