// A store that has lost its data has forgotten who signed out. So each store holds a random id, and
// a session counts only in the store whose id it carries.
import { randomBytes } from 'node:crypto';
import { LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import type { SupervisedStore } from '../store/supervised';
import type { Session } from './format';

export const STORE_ID_KEY = 'store';

/** The entry is never written again, since that could put an old id into a store that has been emptied. */
export async function makeStoreId(store: SupervisedStore): Promise<string> {
  const made = `${randomBytes(9).toString('base64url')}.${Date.now().toString(36)}`;
  if (await store.add(STORE_ID_KEY, made, LIMITS.storeIdSeconds)) return made;
  const [others] = await store.get(STORE_ID_KEY);
  if (others) return others;
  throw new LuminateSsoError(
    'store_unavailable',
    "The store's add did not give true, though its get finds no such entry.",
  );
}

/**
 * Whether a session of another store began moments ago, when this store was there already. No loss
 * explains that, and a new sign-in would only lead back here.
 */
export function showsSecondStore({ createdAt }: Session, storeId: string): boolean {
  const madeAt = parseInt(storeId.split('.')[1] ?? '', 36);
  return createdAt > madeAt && isRecent(createdAt, LIMITS.newSessionMs);
}

export function storeNotShared(): LuminateSsoError {
  return new LuminateSsoError(
    'store_unavailable',
    'A session that has just begun belongs to another store, so the instances of this app do not share one, or it keeps losing its data. Give them all the same postgresStore or redisStore.',
  );
}
