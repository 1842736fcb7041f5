import { asSsoError, LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import type { ServerApiLogin } from '../luminate/client';
import { NoSuchRecord } from '../luminate/error-codes';
import type { LuminateUser } from '../user';
import { Backoff } from './backoff';
import type { Session } from './format';
import { remembered } from './remembered';
import type { SessionServices } from './services';

/** The pause after a failed lookup: short where a guard is shut until it works, and long otherwise. */
const RETRY_MS = { awaited: 5000, inBackground: 30_000 };
/** A profile takes up one more place in the cache for each so many groups. */
const GROUPS_PER_PLACE = 100;

type Uses = Pick<SessionServices, 'client' | 'revocations' | 'reporter'>;

/** A profile, which Luminate read between `askedAt` and `at`. It has no groups if that never worked. */
export interface KnownProfile {
  readonly askedAt: number;
  readonly at: number;
  readonly profile: LuminateUser;
}

interface Lookup {
  readonly profile: Promise<LuminateUser | undefined | 'session-ended'>;
  /** What the latest lookup that has worked gave, which a failed one does not take away. */
  readonly newest: KnownProfile | undefined;
  /** Absent while the lookup is under way. */
  readonly result?: { readonly at: number; readonly found: LuminateUser | undefined };
}

/** Name, email and groups from the server API. */
export class Profiles {
  readonly #login: ServerApiLogin;
  readonly #services: Uses;
  readonly #backoff = new Backoff();
  /** For each session, its latest lookup since the sign-in. */
  readonly #late = remembered<Lookup>(
    ({ newest }) => 1 + Math.floor((newest?.profile.groups?.length ?? 0) / GROUPS_PER_PLACE),
  );

  constructor(login: ServerApiLogin, services: Uses) {
    this.#login = login;
    this.#services = services;
  }

  /** A failure is reported and gives `undefined`: it must not stop a sign-in. */
  fetch(consId: string): Promise<LuminateUser | undefined> {
    return this.#ask(consId).catch((error: unknown) => this.#report(error));
  }

  /**
   * Looks the profile up again after the sign-in, unless this session has a lookup that is under
   * way or younger than `maxAgeMs`.
   */
  fetchLate(session: Session, maxAgeMs: number): Lookup['profile'] {
    const known = this.#late.get(session.id);
    if (known && isUsable(known, maxAgeMs)) return known.profile;

    const askedAt = Date.now();
    const wasEverFound = hasProfile(session) || known?.newest !== undefined;
    const profile: Lookup['profile'] = this.#ask(session.user.consId)
      .catch(async (error: unknown) => {
        // A record that has gone was merged into another, whose id a new sign-in will bring. If
        // there never was one, a new sign-in would only lead back here.
        if (!(error instanceof NoSuchRecord && wasEverFound)) return this.#report(error);
        await this.#services.revocations.revokeSession(session, 'user_changed');
        return 'session-ended' as const;
      })
      .then((outcome) => {
        const found = outcome === 'session-ended' ? undefined : outcome;
        const result = { at: Date.now(), found };
        const newest = found ? { askedAt, at: result.at, profile: found } : known?.newest;
        this.#late.set(session.id, { profile, result, newest });
        return outcome;
      });
    this.#late.set(session.id, { profile, newest: known?.newest });
    return profile;
  }

  newestOf({ id, createdAt, user }: Session): KnownProfile {
    return this.#late.get(id)?.newest ?? { askedAt: createdAt, at: createdAt, profile: user };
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

  async #ask(consId: string): Promise<LuminateUser> {
    const profile = await this.#services.client.fetchProfile(consId, this.#login);
    this.#backoff.succeeded();
    return profile;
  }

  #report(error: unknown): undefined {
    this.#backoff.failed();
    const message = `The server API lookup failed. ${asSsoError(error).message}`;
    this.#services.reporter.error(new LuminateSsoError('profile_unavailable', message));
  }
}

/** A profile whose groups were too many for the cookie still has its names. */
function hasProfile({ user }: Session): boolean {
  return Boolean(user.groups ?? user.firstName ?? user.lastName ?? user.email);
}

function isUsable({ result }: Lookup, maxAgeMs: number): boolean {
  return !result || isRecent(result.at, result.found ? maxAgeMs : RETRY_MS.awaited);
}
