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
  /** Absent while the lookup is under way. */
  readonly result?: { readonly at: number; readonly hasFailed: boolean };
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

  /** For a session whose cookie has no groups, or only old ones. Concurrent requests share it. */
  fetchLate({ id, user }: Session, maxAgeMs: number): Promise<LuminateUser | undefined> {
    const known = this.#late.get(id);
    if (known && isUsable(known, maxAgeMs)) return known.profile;

    const profile: Lookup['profile'] = this.fetch(user.consId).then((found) => {
      const size = ENTRY_BYTES + GROUP_BYTES * (found?.groups?.length ?? 0);
      this.#late.set(id, { profile, result: { at: Date.now(), hasFailed: !found } }, { size });
      return found;
    });
    this.#late.set(id, { profile }, { size: ENTRY_BYTES });
    return profile;
  }
}

function isUsable({ result }: Lookup, maxAgeMs: number): boolean {
  return !result || isRecent(result.at, result.hasFailed ? RETRY_AFTER_MS : maxAgeMs);
}
