// Express matches a path as it was sent, and a file server resolves it first. So a path is guarded
// if any way of reading it lies within a guarded one.
import { posix } from 'node:path';
import type { Request } from 'express';
import { routedPaths } from '../http/request-target';

/** Some file servers take these for a slash, and others for part of a name. */
const DOUBTFUL_SLASH = /\\|%2F|%5C/i;

export function isWithinAny(paths: readonly string[]): (req: Request) => boolean {
  const listed = paths.map((path) => fold(namesIn(path)));
  const aliases = new Set(listed.flatMap((names) => aliasesOf(names.join('/'))));
  const isGuarded = (names: string[] | undefined) =>
    !names ||
    aliases.has(names.join('/')) ||
    listed.some((start) => start.every((name, index) => name === names[index]));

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
  return (req) => routedPaths(req)?.some(leadsWithin) ?? true;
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
 * Resolves `.` and `..` as a file server does. It gives `undefined` if the path climbs out of the
 * place where the guard is mounted.
 */
function resolve(names: string[]): string[] | undefined {
  const resolved = [];
  for (const name of names.filter((one) => one !== '' && one !== '.')) {
    if (name !== '..') resolved.push(name);
    else if (resolved.pop() === undefined) return undefined;
  }
  return fold(resolved);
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
