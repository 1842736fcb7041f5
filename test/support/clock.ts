/** Stops `Date.now`, for the app and the simulator alike. Timers keep running. */
export function stopClock(at = Math.floor(Date.now() / 1000) * 1000) {
  let now = at;
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  return { advance: (seconds) => (now += Math.round(seconds * 1000)) };
}
