import { defaultFolder, simulatorsHere } from '../io/default-place';
import { fileStore } from './file';
import { memoryStore } from './memory';
import type { LuminateSsoStore } from './store';

/** The store of an app that has chosen none. */
export function defaultStore(luminateUrl: string): LuminateSsoStore {
  const simulator = simulatorsHere().get(luminateUrl);
  if (!simulator) return fileStore({ folder: defaultFolder(luminateUrl) });

  // An app whose Luminate ends with this process needs no files. Tests make fresh apps faster than a
  // person's proof changes, so each of those has its own list of spent proofs.
  const [shared, own] = [(simulator.store ??= memoryStore()), memoryStore()];
  const storeOf = (key: string) => (key.startsWith('proof:') ? own : shared);
  return {
    get: (key) => storeOf(key).get(key),
    set: (key, ...rest) => storeOf(key).set(key, ...rest),
    add: (key, ...rest) => storeOf(key).add(key, ...rest),
  };
}
