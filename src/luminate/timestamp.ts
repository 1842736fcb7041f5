import { LuminateSsoError } from '../errors';

/**
 * A timestamp has exactly ten digits. The identity proof joins it to the id with no separator, so a
 * digit must not be able to move from one to the other.
 */
export function isTimestamp(text: string): boolean {
  return /^[1-9]\d{9}$/.test(text);
}

export function nowInSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

export function checkReplayWindow(what: string, timestamp: number, windowSeconds: number): void {
  const age = nowInSeconds() - timestamp;
  if (Math.abs(age) <= windowSeconds) return;
  throw new LuminateSsoError(
    'outside_replay_window',
    `The ${what} is dated ${Math.abs(age)} seconds in the ${age > 0 ? 'past' : 'future'}; ` +
      `replayWindowSeconds allows ${windowSeconds}. If this keeps happening, a clock is off, or Luminate's answers are slow to arrive.`,
  );
}
