import { LRUCache } from 'lru-cache';
import { LIMITS } from '../limits';

/**
 * A bounded map of what this process has learnt. It is bounded by size, because with lru-cache's
 * `max` all of its places would be allocated at the start.
 */
export function remembered<Value extends object | number | boolean>(
  placesFor: (value: Value) => number = () => 1,
): LRUCache<string, Value> {
  return new LRUCache({ maxSize: LIMITS.rememberedChecks, sizeCalculation: placesFor });
}
