import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './processes';

/** The one block of code on a page of the manual that holds `marker`. */
export function snippet(page, marker) {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```\w*\n(.*?)^```/gms)];
  const found = blocks.map(([, code]) => code).filter((code) => code.includes(marker));
  if (found.length !== 1) throw new Error(`${page} has ${found.length} blocks with ${marker}`);
  return found[0];
}

/** Runs a block of JavaScript with these names in scope, instead of its imports. */
export function runSnippet(code, scope) {
  const body = code.replace(/^import .*\n/gm, '');
  return new Function(...Object.keys(scope), body)(...Object.values(scope));
}
