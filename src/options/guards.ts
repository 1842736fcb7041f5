import { z } from 'zod';
import { LIMITS } from '../limits';
import { aFunction, optionsObject, wholeNumber } from './check';
import { numericId } from './pasted-values';
import type { RequireLoginOptions } from './types';

// Route patterns such as `/members/*` are refused. They would be compared letter by letter, and so
// guard nothing.
const guardedPath = z
  .string('must hold only strings')
  .refine(
    (path) => /^\/[^*?#{}\\]*$/.test(path) && path === path.trim() && isPlain(path),
    "must hold plain paths that start with '/', such as '/members', which covers all below it",
  );

// `groups` and `allow` may be left out, but may not be `undefined`. A rule that is missing by
// accident must not open the route to everybody.
export const requireOptions = optionsObject({
  paths: z
    .array(guardedPath, "must be a list of paths, such as ['/members']")
    .min(1, 'is empty: list a path, or leave the option out')
    .optional(),
  groups: z
    .array(numericId, "must be a list of group ids, such as ['1013']")
    .min(1, 'is empty: list a group id, or leave the option out')
    .exactOptional(),
  groupsMaxAgeSeconds: wholeNumber(1, LIMITS.sessionSeconds).optional(),
  allow: aFunction<NonNullable<RequireLoginOptions['allow']>>().exactOptional(),
});

export const detectOptions = optionsObject({
  recheckSeconds: wholeNumber(10, LIMITS.recheckSeconds).default(900),
  skipWhileDown: z.boolean('must be true or false').default(true),
});

export const noOptions = z.strictObject({}, 'must be left out, since this guard has no options');

function isPlain(path: string): boolean {
  try {
    return !/\/(:|\.\.?(\/|$))/.test(decodeURIComponent(path));
  } catch {
    return false;
  }
}
