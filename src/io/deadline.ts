/** Rejects after `ms` unless `work` settles first. The work itself is not stopped. */
export function withDeadline<T>(work: PromiseLike<T>, ms: number, late: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(late()), ms);
    void work.then(resolve, reject).then(() => clearTimeout(timer));
  });
}
