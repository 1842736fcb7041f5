import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPreviousRelease } from '../release/previous';
import { ROOT } from './processes';

export function blocksOf(page, languages = '\\w*') {
  const text = globalThis.USES_PREVIOUS_MANUAL
    ? readPreviousRelease(page)
    : readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)]
    .filter(([, language]) => new RegExp(`^(${languages})$`).test(language))
    .map(([, , code]) => code);
}

/** The one block of code on a page of the manual that holds `marker`. */
export function snippet(page, marker) {
  const found = blocksOf(page).filter((code) => code.includes(marker));
  if (found.length !== 1) throw new Error(`${page} has ${found.length} blocks with ${marker}`);
  return found[0];
}

/** Runs a block of JavaScript with these names in scope, instead of its imports. */
export function runSnippet(code, scope) {
  const body = code.replace(/^import .*\n/gm, '');
  return new Function(...Object.keys(scope), body)(...Object.values(scope));
}
