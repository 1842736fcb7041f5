import { nameFailure } from '../errors';
import { UsageError } from './usage-error';

/** Reads a file that the user named, so that a failure counts as wrong use. */
export function readNamedFile<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${path} (${nameFailure(error)}).`);
  }
}
