// Drivers and ORMs wrap an error in many ways, and its message may hold a URL or a password. So it
// is searched for signs of a cause, and only our own words and its code are passed on.
import { fieldOf, nameFailure, textIn } from '../errors';

const BUSY = /SQLITE_(BUSY|LOCKED)|is locked|is busy/;

const CAUSES: [sign: RegExp, words: string][] = [
  [/\b(28P01|28000|WRONGPASS|NOAUTH)\b/, 'the database refused its login'],
  [/\b(42501|NOPERM)\b/, 'its role may not use or create the table, or the keys'],
  [
    /\b(3D000|3F000|42P01)\b|unable to open database/,
    'the database, schema or table does not exist',
  ],
  [/\b(42703|42P10)\b|no such column|has no column/, 'a table of that name has other columns'],
  [
    /SQLITE_READONLY_DBMOVED|\bsqlite-1032\b/,
    'the file was deleted or moved while it was open, so restart the app',
  ],
  [
    /SQLITE_IOERR_WRITE|\bsqlite-778\b/,
    'the file cannot grow, as under a limit on file size or a quota, or the disk is failing',
  ],
  [
    /SQLITE_READONLY_DIRECTORY|\bsqlite-1544\b/,
    "the file's folder cannot be written, and SQLite keeps its journal there",
  ],
  [/\b(25006|READONLY)\b|readonly database/, 'the database is read-only'],
  [/\b(53100|OOM)\b|disk is full/, 'the database is full'],
  [/\b53300\b/, 'the database has too many connections'],
  [
    /not a database|image is malformed|malformed database/,
    'the file is damaged, or is no database',
  ],
  [/certificate/i, "the database's certificate is not trusted"],
  [/ECONNREFUSED|ENOTFOUND|EAI_AGAIN|unreach|can't reach/i, 'the database cannot be reached'],
  [/time(d ?)?out/i, 'the database took too long'],
  [/ECONNRESET|\b57P0|terminated|closed|not open/i, 'the connection is closed'],
];

export function isBusy(error: unknown): boolean {
  return BUSY.test(signsIn(error));
}

export function describeFailure(error: unknown): string {
  const signs = signsIn(error);
  const words = CAUSES.find(([sign]) => sign.test(signs))?.[1];
  const coded = chainOf(error).findLast((link) => textIn(link, 'code'));
  return `The store failed (${nameFailure(coded ?? error)})${words ? `: ${words}` : ''}.`;
}

function signsIn(error: unknown): string {
  const parts = chainOf(error).flatMap((link) => {
    // `node:sqlite` has one code for every failure, and gives SQLite's own as a number.
    const number = fieldOf(link, 'errcode');
    return [
      textIn(link, 'code'),
      textIn(link, 'message'),
      typeof number === 'number' && `sqlite-${number}`,
    ];
  });
  return [error, ...parts].filter((part) => typeof part === 'string').join(' ');
}

/** The error, and those that it wraps under any name. */
function chainOf(error: unknown, depth = 3): object[] {
  if (typeof error !== 'object' || error === null) return [];
  const inner = Object.getOwnPropertyNames(error)
    .map((name) => fieldOf(error, name))
    .filter((value) => depth > 0 && ['code', 'message'].some((name) => name in Object(value)));
  return [error, ...inner.flatMap((value) => chainOf(value, depth - 1))];
}
