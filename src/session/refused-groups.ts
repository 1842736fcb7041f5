// The groups on which a rule has last refused somebody are kept in the store, so that no other process
// or session lets that person back in on older ones.
import type { SupervisedStore } from '../store/supervised';
import type { KnownProfile } from './profiles';
import { remembered } from './remembered';

const keyOf = (consId: string) => `refused:${consId}`;

export class RefusedGroups {
  readonly #store: SupervisedStore;
  readonly #ttlSeconds: number;
  /** For each person, the time of the groups that this process has written. */
  readonly #written = remembered<number>();

  constructor(store: SupervisedStore, ttlSeconds: number) {
    this.#store = store;
    this.#ttlSeconds = ttlSeconds;
  }

  async note({ at, profile }: KnownProfile): Promise<void> {
    const { consId, groups } = profile;
    if (!groups || this.#written.get(consId) === at) return;
    const [stored] = await this.#store.get(keyOf(consId));
    if (!stored || parseInt(stored) < at) {
      await this.#store.set(keyOf(consId), [at, ...groups].join(' '), this.#ttlSeconds);
    }
    this.#written.set(consId, at);
  }

  /**
   * Whether a refusal was on other groups, which may be newer than this profile's. Any refusal outdates
   * a profile with no groups.
   */
  async outdates({ askedAt, profile: { consId, groups } }: KnownProfile): Promise<boolean> {
    const [stored] = await this.#store.get(keyOf(consId));
    if (!stored) return false;
    const [refusedAt, ...refusedOn] = stored.split(' ');
    return !groups || (Number(refusedAt) > askedAt && refusedOn.join() !== groups.join());
  }
}
