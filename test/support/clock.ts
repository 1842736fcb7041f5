import timers from 'node:timers/promises';
import { afterTest } from './cleanup';

const SPEED = 20;
const realNow = Date.now;
const idleMs = () => performance.nodeTiming.idleTime;

/** Not a jest mock, which would keep a record of every reading. */
function replaceClock(now) {
  Date.now = now;
  afterTest(() => (Date.now = realNow));
}

/** Stops `Date.now`, for the app and the simulator alike. Timers keep running. */
export function stopClock(at = Math.floor(Date.now() / 1000) * 1000) {
  let now = at;
  replaceClock(() => now);
  return { advance: (seconds) => (now += Math.round(seconds * 1000)) };
}

/**
 * From now on, time passes twenty times as fast for waits of a second or more, and for the clock
 * unless it is stopped. That holds only while the process has nothing to do, so a busy machine
 * cannot make an answer late.
 */
export function hurryLongWaits() {
  const { setTimeout } = globalThis;
  const idleAtStart = idleMs();
  const skippedMs = () => (idleMs() - idleAtStart) * (SPEED - 1);
  const hurriedNow = () => realNow() + Math.floor(skippedMs());
  if (Date.now === realNow) replaceClock(hurriedNow);

  function hurried(work, ms, ...args) {
    if (!(ms >= 1000)) return setTimeout(work, ms, ...args);
    const due = hurriedNow() + ms;
    const timer = setTimeout(() => (hurriedNow() < due ? timer.refresh() : work(...args)), 5);
    return timer;
  }
  jest.spyOn(globalThis, 'setTimeout').mockImplementation(hurried);
  jest
    .spyOn(timers, 'setTimeout')
    .mockImplementation((ms, value) => new Promise((resolve) => hurried(resolve, ms, value)));
}
