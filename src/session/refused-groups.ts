// While Luminate cannot be asked, `allow` gets the newest groups that are known. Those that it has
// refused somebody on are kept in the store, so that no other process or session goes by older ones.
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
   * The same profile, with the groups of a refusal if those are newer. A session with no groups can
   * go neither by an older refusal nor without it, and gives `undefined`.
   */
  async bringUpToDate(known: KnownProfile): Promise<KnownProfile | undefined> {
    const [stored] = await this.#store.get(keyOf(known.profile.consId));
    const [at, ...groups] = stored?.split(' ') ?? [];
    if (Number(at) > known.at) return { at: Number(at), profile: { ...known.profile, groups } };
    return stored && !known.profile.groups ? undefined : known;
  }
}
