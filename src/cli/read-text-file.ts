import { readFileSync } from 'node:fs';
import { nameFailure } from '../errors';
import { decodeText } from '../io/decode-text';
import { UsageError } from './usage-error';

/** Reads a file however an editor or PowerShell saved it. */
export function readTextFile(path: string): string {
  try {
    return decodeText(readFileSync(path)).replace(/\r\n?/g, '\n');
  } catch (error) {
    throw new UsageError(`Cannot read ${path} (${nameFailure(error)}).`);
  }
}
