import { opendirSync, type Dir } from 'node:fs';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import { OUR_FILE } from './folder';

const FILES_PER_STEP = 100;
/** A sweep is due once this process has written this share of the entries that the last one found. */
const GROWTH = 1 / 20;
const PAUSE_MS = { usual: 60_000, whileFull: 1000 };
/** A clock that jumps this far ahead may yet be set back, so sweeps then rest for as long. */
const JUMP_MS = 3_600_000;

/** Goes through a file store's folder in small steps, to remove what has expired and count the rest. */
export class Sweeper {
  readonly #folder: string;
  readonly #sweepFile: (name: string) => boolean;
  #isUnderWay = false;
  #beganAt = 0;
  #counted = 0;
  #writes = 0;
  #clockOffset = Date.now() - performance.now();
  #jumpedAt = -Infinity;

  /** `sweepFile` says whether the file is a live entry. */
  constructor(folder: string, sweepFile: (name: string) => boolean) {
    this.#folder = folder;
    this.#sweepFile = sweepFile;
  }

  /** Call this before each write. It says whether there is room for a new entry. */
  makeRoom(): boolean {
    const pauseMs = this.#isFull() ? PAUSE_MS.whileFull : PAUSE_MS.usual;
    const isDue = this.#writes > this.#counted * GROWTH || !isRecent(this.#beganAt, pauseMs);
    if (isDue && !this.#isUnderWay && (this.#isFull() || !this.#hasClockJumped())) {
      const names = opendirSync(this.#folder);
      [this.#isUnderWay, this.#beganAt] = [true, Date.now()];
      this.#step(names, 0, this.#writes);
    }
    if (this.#isFull()) return false;
    this.#writes++;
    return true;
  }

  #isFull(): boolean {
    return this.#counted + this.#writes >= LIMITS.fileStoreEntries;
  }

  #hasClockJumped(): boolean {
    const steadyNow = performance.now();
    if (Date.now() - steadyNow - this.#clockOffset > JUMP_MS) this.#jumpedAt = steadyNow;
    this.#clockOffset = Date.now() - steadyNow;
    return steadyNow - this.#jumpedAt < JUMP_MS;
  }

  #step(names: Dir, liveSoFar: number, writesBefore: number): void {
    let live = liveSoFar;
    for (let count = 0; count < FILES_PER_STEP; count++) {
      const name = attempt(() => names.readSync()?.name);
      if (name === undefined) {
        attempt(() => names.closeSync());
        [this.#isUnderWay, this.#counted] = [false, live];
        this.#writes -= writesBefore;
        return;
      }
      if (OUR_FILE.test(name) && attempt(() => this.#sweepFile(name))) live++;
    }
    setTimeout(() => this.#step(names, live, writesBefore)).unref();
  }
}

/** Nobody waits for a sweep, so it must not throw. A write reports whatever is wrong with the folder. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
