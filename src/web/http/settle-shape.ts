const FIRST = Symbol();
const SECOND = Symbol();

// Only Node 22 and older have the slowness that `settleShape` cures. On Node 24 it would cost time.
const IS_NEEDED = parseInt(process.versions.node) <= 22;

/**
 * Changes nothing that code can see, and makes the rest of the request faster. Express swaps the
 * prototype of `req` and `res`, after which V8 gives each a hidden class of its own and misses its
 * caches on every property. Deleting properties moves the object to a layout that all requests
 * share. The benchmark has rows with and without this.
 */
export function settleShape(object: object): void {
  if (!IS_NEEDED) return;
  const target = object as Partial<Record<symbol, true>>;
  target[SECOND] = target[FIRST] = true;
  // The older property is deleted first. Deleting the newest one would only take the object back to
  // its earlier hidden class.
  Reflect.deleteProperty(target, FIRST);
  Reflect.deleteProperty(target, SECOND);
}
