import { asSsoError, LuminateSsoError } from '../errors';
import type { Reporter } from '../events';
import { isRecent } from '../io/clock';
import type { LuminateClient, ServerApiLogin } from '../luminate/client';
import type { LuminateUser } from '../user';
import { Backoff } from './backoff';
import type { Session } from './format';
import { remembered } from './remembered';

/** The pause after a failed lookup: short where a guard is shut until it works, and long otherwise. */
const RETRY_MS = { awaited: 5000, inBackground: 30_000 };
/** A profile takes up one more place in the cache for each so many groups. */
const GROUPS_PER_PLACE = 100;

interface Lookup {
  readonly profile: Promise<LuminateUser | undefined>;
  /** Absent while the lookup is under way. */
  readonly result?: { readonly at: number; readonly found: LuminateUser | undefined };
}

/** Name, email and groups from the server API. */
export class Profiles {
  readonly #client: LuminateClient;
  readonly #login: ServerApiLogin;
  readonly #reporter: Reporter;
  readonly #backoff = new Backoff();
  /** For each session, its latest lookup since the sign-in. */
  readonly #late = remembered<Lookup>(
    ({ result }) => 1 + Math.floor((result?.found?.groups?.length ?? 0) / GROUPS_PER_PLACE),
  );

  constructor(client: LuminateClient, login: ServerApiLogin, reporter: Reporter) {
    this.#client = client;
    this.#login = login;
    this.#reporter = reporter;
  }

  /** A failure is reported and gives `undefined`: it must not stop a sign-in. */
  async fetch(consId: string): Promise<LuminateUser | undefined> {
    try {
      const profile = await this.#client.fetchProfile(consId, this.#login);
      this.#backoff.succeeded();
      return profile;
    } catch (error) {
      this.#backoff.failed();
      const message = `The server API lookup failed. ${asSsoError(error).message}`;
      this.#reporter.error(new LuminateSsoError('profile_unavailable', message));
      return undefined;
    }
  }

  /**
   * Looks the profile up again after the sign-in, unless this session has a lookup that is under
   * way or younger than `maxAgeMs`.
   */
  fetchLate({ id, user }: Session, maxAgeMs: number): Promise<LuminateUser | undefined> {
    const known = this.#late.get(id);
    if (known && isUsable(known, maxAgeMs)) return known.profile;

    const profile: Lookup['profile'] = this.fetch(user.consId).then((found) => {
      this.#late.set(id, { profile, result: { at: Date.now(), found } });
      return found;
    });
    this.#late.set(id, { profile });
    return profile;
  }

  /**
   * A session has no profile if the lookup failed at its sign-in. This gives the result of a later
   * lookup. While none has found the profile, it starts another in the background from time to
   * time.
   */
  missedProfileOf(session: Session): Lookup['result'] {
    if (hasProfile(session)) return undefined;
    const latest = this.#late.get(session.id);
    if (latest && (!latest.result || latest.result.found)) return latest.result;

    const failedAt = latest?.result?.at ?? session.createdAt;
    if (!isRecent(failedAt, RETRY_MS.inBackground) && this.#backoff.takeTurn()) {
      this.fetchLate(session, Infinity).catch(() => undefined);
    }
    return undefined;
  }
}

/** A profile whose groups were too many for the cookie still has its names. */
function hasProfile({ user }: Session): boolean {
  return Boolean(user.groups ?? user.firstName ?? user.lastName ?? user.email);
}

function isUsable({ result }: Lookup, maxAgeMs: number): boolean {
  return !result || isRecent(result.at, result.found ? maxAgeMs : RETRY_MS.awaited);
}
