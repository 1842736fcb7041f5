import { hash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { resolve, sep } from 'node:path';
import { LuminateSsoError, textIn } from '../errors';
import { LIMITS } from '../limits';
import { checkOptions, optionsObject } from '../options/check';
import { pastedText } from '../options/pasted-values';
import {
  checkOwner,
  explainFailure,
  flushFolder,
  prepareFolder,
  statIfThere,
  tryMaking,
} from './folder';
import type { LuminateSsoStore } from './store';
import { Sweeper } from './sweeper';

/** Options of {@link fileStore}. */
export interface FileStoreOptions {
  /** A folder for this store alone. It is made if need be, and closed to other users. */
  folder: string;
}

const schema = optionsObject({
  folder: pastedText('is missing: name one, or leave the store option out to get the default'),
});

/**
 * A store that keeps a small file for each entry. It outlasts a restart, and the processes of one
 * machine can share it. The default store is one of these, in the system's temporary folder.
 *
 * @throws `invalid_options` for a wrong option.
 * @example
 * luminateSso({ store: fileStore({ folder: '/var/lib/my-site/sign-in' }) });
 */
export function fileStore(options: FileStoreOptions): LuminateSsoStore {
  return new FileStore(resolve(checkOptions('fileStore', schema, options).folder));
}

const LONGEST_UNHASHED_KEY = 31;
/** An entry that lasts longer may matter after a power cut, and so is flushed to the disk. */
const FLUSHED_BEYOND_SECONDS = 60;
/** A draft or a lock that is this old was left by a process that has died. */
const ABANDONED_MS = 60_000;
/** A lock is held for two system calls, so its holder has died if it stays this long. */
const LOCK_WAIT_MS = 1000;

/**
 * An entry's file is named by its key in hex, holds its value, and is dated by its expiry. That
 * date also keeps cleaners of temporary files away from it. Every call is synchronous, since a file
 * that the system has cached is read many times faster that way.
 */
class FileStore implements LuminateSsoStore {
  readonly #folder: string;
  readonly #sweeper: Sweeper;
  /** Every check reads the store's id. A file is never changed in place, so its text need not be read again. */
  #lastRead: { path: string; stats: fs.Stats; value: string } | undefined;

  constructor(folder: string) {
    this.#folder = folder;
    this.#sweeper = new Sweeper(folder, (name) => sweepFile(folder + sep + name));
  }

  get(key: string): string | undefined {
    const path = this.#pathOf(key);
    try {
      const stats = statIfThere(path);
      if (!isLive(stats)) return undefined;
      if (this.#lastRead?.path !== path || !isSameFile(this.#lastRead.stats, stats)) {
        checkOwner(this.#folder, stats);
        this.#lastRead = { path, stats, value: fs.readFileSync(path, 'utf8') };
      }
      return this.#lastRead.value;
    } catch (error) {
      if (textIn(error, 'code') === 'ENOENT') return undefined;
      throw explainFailure(this.#folder, error);
    }
  }

  set(key: string, value: string, ttlSeconds: number): void {
    this.#write(key, value, ttlSeconds, (draft, path) => {
      if (!tryLink(draft, path)) whileLocked(path, () => fs.renameSync(draft, path));
      return true;
    });
  }

  add(key: string, value: string, ttlSeconds: number): boolean {
    return this.#write(key, value, ttlSeconds, (draft, path) => {
      if (tryLink(draft, path)) return true;
      if (!isLive(statIfThere(path))) whileLocked(path, () => removeIfExpired(path));
      return tryLink(draft, path);
    });
  }

  #pathOf(key: string): string {
    // Hashing every key would take longer than looking for its file does.
    const name =
      key.length > LONGEST_UNHASHED_KEY ? hash('sha256', key) : Buffer.from(key).toString('hex');
    return `${this.#folder}${sep}entry-${name}`;
  }

  /** The entry is written whole under another name, and `publish` then gives it its own in one step. */
  #write(
    key: string,
    value: string,
    ttlSeconds: number,
    publish: (draft: string, path: string) => boolean,
  ): boolean {
    const path = this.#pathOf(key);
    const draft = `${path}.${randomBytes(8).toString('hex')}`;
    this.#lastRead = undefined;
    // Node's permission model forbids flushing, whatever paths it allows.
    const mustFlush = ttlSeconds > FLUSHED_BEYOND_SECONDS && !('permission' in process);
    try {
      prepareFolder(this.#folder);
      if (!this.#sweeper.makeRoom() && !statIfThere(path)) throw this.#full();
      try {
        writeDraft(draft, value, Date.now() / 1000 + ttlSeconds, mustFlush);
        const isWritten = publish(draft, path);
        if (isWritten && mustFlush) flushFolder(this.#folder);
        return isWritten;
      } finally {
        fs.rmSync(draft, { force: true });
      }
    } catch (error) {
      throw explainFailure(this.#folder, error);
    }
  }

  #full(): LuminateSsoError {
    return new LuminateSsoError(
      'store_full',
      `The folder ${this.#folder} holds its limit of ${LIMITS.fileStoreEntries} live entries. Use a database's store.`,
    );
  }
}

function isLive(stats: fs.Stats | undefined): stats is fs.Stats {
  return stats !== undefined && Date.now() < Math.round(stats.mtimeMs);
}

function isSameFile(one: fs.Stats, other: fs.Stats): boolean {
  return one.ino === other.ino && one.ctimeMs === other.ctimeMs && one.mtimeMs === other.mtimeMs;
}

function writeDraft(draft: string, value: string, expirySecond: number, mustFlush: boolean): void {
  const file = fs.openSync(draft, 'wx', 0o600);
  try {
    fs.writeFileSync(file, value);
    // Some cleaners go by the time of access. Linux leaves that alone while it is the later one.
    fs.utimesSync(draft, expirySecond + 1, expirySecond);
    if (mustFlush) fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

function tryLink(draft: string, path: string): boolean {
  return tryMaking(() => fs.linkSync(draft, path));
}

/**
 * A new entry needs no lock. Replacing or removing one does, or a process that had found it expired
 * could remove the live one that has just taken its place.
 */
function whileLocked(path: string, work: () => void): void {
  const lock = `${path}.lock`;
  const take = () => fs.writeFileSync(lock, '', { flag: 'wx', mode: 0o600 });
  for (let waitedMs = 1; !tryMaking(take); waitedMs++) {
    if (waitedMs % LOCK_WAIT_MS === 0) fs.rmSync(lock, { force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }
  try {
    work();
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

function removeIfExpired(path: string): void {
  const stats = statIfThere(path);
  if (stats && !isLive(stats)) fs.unlinkSync(path);
}

/** Removes a file of ours that is of no more use, and says whether it is a live entry. */
function sweepFile(path: string): boolean {
  const stats = statIfThere(path);
  if (!stats) return false;
  if (/\.\w+$/.test(path)) {
    if (Date.now() - stats.ctimeMs > ABANDONED_MS) fs.rmSync(path, { force: true });
    return false;
  }
  if (isLive(stats)) return true;
  if (!statIfThere(`${path}.lock`)) whileLocked(path, () => removeIfExpired(path));
  return false;
}
