// The folder of a file store. Whoever can delete a file in it can undo a sign-out.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { LuminateSsoError, nameFailure, textIn } from '../errors';

/** The name of an entry, or of its draft or its lock. No other file is ever touched. */
export const OUR_FILE = /^entry-[\da-f]*(\.([\da-f]{16}|lock))?$/;

const OTHER_FOLDER = 'or name another with fileStore({ folder })';
const NO_EXCEPTION = { throwIfNoEntry: false } as const;

export function statIfThere(path: string): fs.Stats | undefined {
  return fs.statSync(path, NO_EXCEPTION);
}

/** Makes a file unless its name is taken, and says whether it did. */
export function tryMaking(make: () => void): boolean {
  try {
    make();
    return true;
  } catch (error) {
    if (textIn(error, 'code') === 'EEXIST') return false;
    throw error;
  }
}

/** This runs before every write, since the folder may have been deleted, and made by somebody else. */
export function prepareFolder(folder: string): void {
  if (!statIfThere(folder)) {
    // The last step is made by itself, since `recursive` reports a read-only disk as a missing folder.
    if (!fs.existsSync(dirname(folder))) {
      fs.mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
    }
    tryMaking(() => fs.mkdirSync(folder, 0o700));
  }
  // Windows has no such owners or modes, and gives each user a temporary folder of their own.
  if (!process.geteuid) return;
  // The owner of a symbolic link could point it at another folder.
  const link = fs.lstatSync(folder);
  if (link.uid !== 0) checkOwner(folder, link);
  const stats = fs.statSync(folder);
  checkOwner(folder, stats);
  if ((stats.mode & 0o077) === 0) return;
  if (!fs.readdirSync(folder).every((name) => OUR_FILE.test(name))) {
    throw unusable(
      folder,
      `is open to other users, and holds other files. Empty it, ${OTHER_FOLDER}`,
    );
  }
  fs.chmodSync(folder, 0o700);
}

export function checkOwner(folder: string, { uid }: fs.Stats): void {
  if (uid === (process.geteuid?.() ?? uid)) return;
  throw unusable(
    folder,
    `belongs to another user. Unless that is the app's own user, have the folder deleted, ${OTHER_FOLDER}`,
  );
}

/** Makes a new name in the folder outlast a power cut. Windows cannot open a folder to do so. */
export function flushFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const handle = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(handle);
  } finally {
    fs.closeSync(handle);
  }
}

export function explainFailure(folder: string, cause: unknown): LuminateSsoError {
  if (cause instanceof LuminateSsoError) return cause;
  const code = nameFailure(cause);
  const isFull = code === 'ENOSPC' || code === 'EDQUOT';
  const trouble = isFull
    ? `is on a full disk (${code}). Free some space`
    : `cannot be ${code === 'EROFS' ? 'written, as its disk is read-only' : 'used'} (${code}). Let the app's user own it and write to it`;
  return unusable(folder, `${trouble}, ${OTHER_FOLDER}`, { cause });
}

function unusable(folder: string, trouble: string, options?: ErrorOptions): LuminateSsoError {
  return new LuminateSsoError(
    'store_unavailable',
    `The store's folder ${folder} ${trouble}.`,
    options,
  );
}
