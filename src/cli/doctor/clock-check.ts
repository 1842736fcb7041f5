import { DEFAULT_REPLAY_WINDOW_SECONDS, MAX_REPLAY_WINDOW_SECONDS } from '../../options/schema';
import type { Report } from './report';

/** What the replay window should leave over for a slow connection. */
const SPARE_SECONDS = DEFAULT_REPLAY_WINDOW_SECONDS / 2;

/** `offset` is how many seconds Luminate's clock is ahead of this machine's. */
export function checkClock(
  report: Report,
  offset: number,
  window = DEFAULT_REPLAY_WINDOW_SECONDS,
): void {
  const size = Math.abs(offset);
  const detail = `Luminate's clock is ${size} s ${offset < 0 ? 'behind' : 'ahead of'} this machine's, and the replay window is ${window} s.`;
  if (size + Math.min(SPARE_SECONDS, window / 2) <= window) {
    return report.add('clock', 'pass', detail);
  }

  const wider = size + DEFAULT_REPLAY_WINDOW_SECONDS;
  const stopgap =
    wider <= MAX_REPLAY_WINDOW_SECONDS
      ? ` If it is right and Luminate's is off, set replayWindowSeconds: ${wider}, and run the doctor with --replay-window ${wider}.`
      : " If it is right, ask Blackbaud support to mend Luminate's.";
  const fix = `First synchronise this machine's clock (NTP).${stopgap}`;
  report.add('clock', size > window ? 'fail' : 'warn', detail, fix);
}
