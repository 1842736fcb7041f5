import { LRUCache } from 'lru-cache';
import { LIMITS } from '../limits';

/** A bounded map of what this process has learnt. With `max`, it would be allocated in advance. */
export function remembered<Value extends object | number | boolean>(
  placesFor: (value: Value) => number = () => 1,
): LRUCache<string, Value> {
  return new LRUCache({ maxSize: LIMITS.rememberedChecks, sizeCalculation: placesFor });
}
