const pending = [];

/** Runs when the current test ends, last registered first. */
export function afterTest(step) {
  pending.push(step);
}

export async function cleanUp() {
  while (pending.length > 0) await pending.pop()();
}
