import { LRUCache } from 'lru-cache';
import { LIMITS } from '../limits';

/** A bounded map of what this process has learnt. With `max`, it would be allocated in advance. */
export function remembered<Value extends object | number | boolean>(): LRUCache<string, Value> {
  return new LRUCache({ maxSize: LIMITS.rememberedChecks, sizeCalculation: () => 1 });
}
