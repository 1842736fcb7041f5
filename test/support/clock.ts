import { afterTest } from './cleanup';

const realNow = Date.now;

/** Stops `Date.now`, for the app and the simulator alike. Timers keep running. */
export function stopClock(at = Math.floor(Date.now() / 1000) * 1000) {
  let now = at;
  // This is no jest mock, which would keep a record of every reading.
  Date.now = () => now;
  afterTest(() => (Date.now = realNow));
  return { advance: (seconds) => (now += Math.round(seconds * 1000)) };
}
