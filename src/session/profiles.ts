import { LRUCache } from 'lru-cache';
import { asSsoError, LuminateSsoError } from '../errors';
import type { Reporter } from '../events';
import { isRecent } from '../io/clock';
import { LIMITS } from '../limits';
import type { LuminateClient, ServerApiLogin } from '../luminate/client';
import type { LuminateUser } from '../user';
import type { Session } from './format';

const RETRY_AFTER_MS = 5000;
const ENTRY_BYTES = 1000;
const GROUP_BYTES = 32;

interface Lookup {
  readonly profile: Promise<LuminateUser | undefined>;
  failedAt?: number;
}

/** Name, email and groups from the server API. */
export class Profiles {
  readonly #client: LuminateClient;
  readonly #login: ServerApiLogin;
  readonly #reporter: Reporter;
  readonly #late = new LRUCache<string, Lookup>({ maxSize: LIMITS.profileCacheBytes });

  constructor(client: LuminateClient, login: ServerApiLogin, reporter: Reporter) {
    this.#client = client;
    this.#login = login;
    this.#reporter = reporter;
  }

  /** A failure is reported and gives `undefined`: it must not stop a sign-in. */
  async fetch(consId: string): Promise<LuminateUser | undefined> {
    try {
      return await this.#client.fetchProfile(consId, this.#login);
    } catch (error) {
      const message = `The server API lookup failed. ${asSsoError(error).message}`;
      this.#reporter.error(new LuminateSsoError('profile_unavailable', message));
      return undefined;
    }
  }

  /** For a session whose cookie has no groups, because the lookup failed or they did not fit. */
  fetchLate({ id, user }: Session): Promise<LuminateUser | undefined> {
    const known = this.#late.get(id);
    if (known && (!known.failedAt || isRecent(known.failedAt, RETRY_AFTER_MS))) {
      return known.profile;
    }

    const lookup: Lookup = {
      profile: this.fetch(user.consId).then((profile) => {
        if (!profile) lookup.failedAt = Date.now();
        const size = ENTRY_BYTES + GROUP_BYTES * (profile?.groups?.length ?? 0);
        // The cache weighs an entry again only when its value is a new object.
        this.#late.set(id, { ...lookup }, { size });
        return profile;
      }),
    };
    this.#late.set(id, lookup, { size: ENTRY_BYTES });
    return lookup.profile;
  }
}
