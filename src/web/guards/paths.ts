// Express matches a path as it was sent, and a file server resolves it first. So a path is guarded
// if any way of reading it lies within a guarded one.
import type { Request } from 'express';
import { originForm } from '../http/request-input';

export function isWithinAny(paths: readonly string[]): (req: Request) => boolean {
  const listed = paths.map((path) => fold(decodeURIComponent(path).split('/')));
  const aliases = new Set(listed.flatMap((names) => aliasesOf(names.join('/'))));
  const isGuarded = (names: string[] | undefined) =>
    !names ||
    aliases.has(names.join('/')) ||
    listed.some((start) => start.every((name, index) => name === names[index]));

  return (req) => {
    let path;
    try {
      path = decodeURIComponent(
        (req as Partial<Request>).path ?? originForm(req.url).replace(/[?#].*/s, ''),
      );
    } catch {
      return true;
    }
    // A backslash separates names on Windows, and is part of a name elsewhere.
    return [path.split('/'), path.split(/[/\\]/)].some(
      (names) => isGuarded(fold(names)) || isGuarded(resolve(names)),
    );
  };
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
