/** Time is counted in steps, so that a frozen or busy process loses one step and not all its time. */
const STEP_MS = 250;

/**
 * Rejects after `ms` unless `work` settles first. The work itself is not stopped. Pass `false` for
 * `isAwaited` if nobody waits for the result, so that the timer does not keep the process alive.
 */
export function withDeadline<T>(
  work: PromiseLike<T>,
  ms: number,
  late: () => Error,
  isAwaited = true,
): Promise<T> {
  return new Promise((resolve, reject) => {
    let leftMs = ms;
    const timer = setTimeout(() => {
      leftMs -= STEP_MS;
      if (leftMs > 0) timer.refresh();
      // Node runs timers before it reads sockets, so an answer that has arrived is read first.
      else setImmediate(() => reject(late()));
    }, STEP_MS);
    if (!isAwaited) timer.unref();
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
