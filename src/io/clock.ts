/**
 * Whether `time` lies within `ms` of now, on either side. A plain subtraction would keep an answer
 * fresh for an hour if the clock were set back by an hour.
 */
export function isRecent(time: number, ms: number, now = Date.now()): boolean {
  return Math.abs(now - time) < ms;
}
