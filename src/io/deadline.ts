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
    const timer = setTimeout(() => reject(late()), ms);
    if (!isAwaited) timer.unref();
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
