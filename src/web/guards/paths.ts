// Express matches a path as it was sent, a file server resolves it first, and a URL parser may find
// a host in it. So a path is guarded if any way of reading it lies within a guarded one.
import { posix } from 'node:path';
import type { Request } from 'express';
import { routedPaths } from '../http/request-target';

/** Some file servers take these for a slash, and others for part of a name. */
const DOUBTFUL_SLASH = /\\|%2F|%5C/i;

/** A URL parser takes what follows two slashes for a host. */
const HOST = /(?<![/\\])[/\\]{2,}[^/\\]+/;
/** After an `@`, Node's `url.parse` ends the host at any odd character, and the rest is path. */
const DOUBTFUL_HOST = /[/\\]{2}[^/\\]*@(?![\w.-]*(:\d*)?([/\\]|$))/;
/** Each host doubles the work, so a path with one must be of the size that a link might have. */
const MOST_HOSTS = 4;
const LONGEST_WITH_HOST = 1024;

export function isWithinAny(paths: readonly string[]): (req: Request) => boolean {
  const listed = paths.map((path) => fold(namesIn(path)));
  const aliases = new Set(listed.flatMap((names) => aliasesOf(names.join('/'))));
  const isGuarded = (names: string[] | undefined) =>
    !names || aliases.has(names.join('/')) || listed.some((start) => isWithin(start, names));

  /** Whether something listed lies in this folder. */
  const holdsListed = (folder: string[]) => listed.some((path) => isWithin(folder, path));

  /**
   * Resolves `.` and `..` as a file server does. It gives `undefined` if the path climbs out of a
   * folder that holds something listed, since a server that is mounted there may stay inside it.
   */
  function resolve(names: string[]): string[] | undefined {
    const resolved: string[] = [];
    for (const name of names.filter((one) => one !== '.')) {
      if (name !== '..') resolved.push(...fold([name]));
      else if (holdsListed(resolved)) return undefined;
      else resolved.pop();
    }
    return resolved;
  }

  function leadsWithin(path: string): boolean {
    try {
      const names = namesIn(path);
      if (!names.includes('..')) return isGuarded(resolve(names));
      // Where `..` leads would depend on the file server, and no link holds such a path.
      if (DOUBTFUL_SLASH.test(path)) return true;
      // A server may also resolve the path before it decodes it, as a file's path or as a URL.
      const resolvedFirst = [posix.normalize(path), new URL(`http://host${path}`).pathname];
      return [names, ...resolvedFirst.map(namesIn)].some(
        (reading) => isGuarded(fold(reading)) || isGuarded(resolve(reading)),
      );
    } catch {
      // The path cannot be decoded.
      return true;
    }
  }

  // A request whose path we cannot be sure of is guarded.
  return (req) =>
    routedPaths(req)?.some((path) => readingsOf(path)?.some(leadsWithin) ?? true) ?? true;
}

/**
 * The path with and without each name that could be taken for a host. That name need not come first,
 * since a router may cut off what is before it. It gives `undefined` if there is no telling.
 */
function readingsOf(path: string, hostsLeft = MOST_HOSTS): string[] | undefined {
  const host = HOST.exec(path);
  if (!host) return [path];
  if (hostsLeft === 0 || path.length > LONGEST_WITH_HOST || DOUBTFUL_HOST.test(path)) {
    return undefined;
  }
  const before = path.slice(0, host.index);
  const rests = readingsOf(path.slice(host.index + host[0].length), hostsLeft - 1);
  return rests?.flatMap((rest) => [before + host[0] + rest, before + rest]);
}

function isWithin(start: string[], names: string[]): boolean {
  return start.every((name, index) => name === names[index]);
}

/** A backslash counts as a slash, since it separates names on Windows. */
function namesIn(path: string): string[] {
  return decodeURIComponent(path).split(/[/\\]/);
}

/**
 * The other addresses at which file servers offer a file. Each is exact, and covers nothing below
 * it. The path has been through `fold`, and so is in capitals.
 */
function aliasesOf(path: string): string[] {
  const file = path.replace(/\.(GZ|BR)$/, '');
  const withoutEnding = file.replace(/\.HTML?$/, '');
  const folderOfIndex = file.replace(/(^|\/)INDEX\.HTML?$/, '');
  return [file, `${file}.GZ`, `${file}.BR`, withoutEnding, folderOfIndex];
}

/**
 * Gives one spelling to all the names that macOS or Windows takes to be the same, such as
 * `members`, `MEMBERS` and `Members::$DATA`.
 */
function fold(names: string[]): string[] {
  return names
    .filter((name) => name !== '')
    .map((name) =>
      name
        .normalize('NFKD')
        .toLowerCase()
        .toUpperCase()
        .replace(/::?\$.*/s, ''),
    );
}
