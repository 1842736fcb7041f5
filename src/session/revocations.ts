import { randomBytes } from 'node:crypto';
import { asSsoError, LuminateSsoError } from '../errors';
import type { Reporter, SessionEndReason } from '../events';
import { LIMITS } from '../limits';
import type { SupervisedStore } from '../store/supervised';
import type { Session } from './format';
import { remembered } from './remembered';
import { makeStoreId, showsSecondStore, STORE_ID_KEY, storeNotShared } from './store-id';
import { WaitingWrites } from './waiting-writes';

/** Entries outlast the sessions that they end by this much, for instances whose clocks differ. */
const CLOCK_MARGIN_SECONDS = 300;

/** A `foreign` session began in another store, which alone could say whether it has ended. */
export type Standing = 'holds' | 'ended' | 'foreign';

/** What it takes to revoke a session. A trip may carry this, so the order is a stored format. */
export type Ending = readonly [id: string, consId: string, createdAt: number, endsAt: number];

export function endingOf({ id, user, createdAt, endsAt }: Session): Ending {
  return [id, user.consId, createdAt, endsAt];
}

const sessionKey = (id: string) => `session:${id}`;
const personKey = (consId: string) => `person:${consId}`;

/**
 * Ends sessions for every copy of their cookie. Revoking a person gives them a new random
 * generation, which only later sessions carry, so no two clocks are ever compared.
 */
export class Revocations {
  /** Rises with each revocation in this process, so that no result from before it is reused. */
  static made = 0;

  readonly #store: SupervisedStore;
  readonly #reporter: Reporter;
  /** The sessions that have ended here, each with the first attempt to tell the store. */
  readonly #endedHere = remembered<Promise<void>>();
  /** For each person, when each of the session entries that this process has made will expire. */
  readonly #expiries = remembered<number[]>();
  readonly #waiting = new WaitingWrites();
  #latestStoreId = '';

  constructor(store: SupervisedStore, reporter: Reporter) {
    this.#store = store;
    this.#reporter = reporter;
  }

  /** For renewing a session from before format 5. No check may rely on it: the store may be lost since. */
  get latestStoreId(): string {
    return this.#latestStoreId;
  }

  /** What a new session must carry for `standingOf` to accept it. */
  async stampFor(consId: string): Promise<Pick<Session, 'storeId' | 'generation'>> {
    // A revocation that waits would end the new session too.
    await this.#waiting.writeNow(personKey(consId));
    // The id is read first here, so that a session which misses a revocation by a loss has the old id.
    const [foundId, generation = ''] = await this.#store.get(STORE_ID_KEY, personKey(consId));
    this.#latestStoreId = foundId ?? (await makeStoreId(this.#store));
    return { storeId: this.#latestStoreId, generation };
  }

  async standingOf(session: Session): Promise<Standing> {
    if (this.hasEndedHere(session)) {
      return ['', this.#latestStoreId].includes(session.storeId) ? 'ended' : 'foreign';
    }
    // The id is read last, so that it shows a loss that has come between the reads.
    const [entry, generation = session.generation, foundId] = await this.#store.get(
      sessionKey(session.id),
      personKey(session.user.consId),
      STORE_ID_KEY,
    );
    this.#latestStoreId = foundId ?? (await makeStoreId(this.#store));
    if (!session.storeId || session.storeId === foundId) {
      return entry === undefined && generation === session.generation ? 'holds' : 'ended';
    }
    if (showsSecondStore(session, this.#latestStoreId)) throw storeNotShared();
    return 'foreign';
  }

  /** The store is not asked, so `false` proves nothing. */
  hasEndedHere({ id, user }: Session): boolean {
    return this.#endedHere.has(id) || this.#waits(id, user.consId);
  }

  async signOut(session: Session): Promise<void> {
    const { consId } = session.user;
    if (await this.end(endingOf(session))) return this.#reporter.emit({ type: 'logout', consId });
    // If the first sign-out is waiting, the store may be back. If not, that has been reported already.
    await this.#waiting.writeNow(sessionKey(session.id)).catch(() => undefined);
  }

  async revokeSession(session: Session, reason: SessionEndReason): Promise<void> {
    const { consId } = session.user;
    if (await this.end(endingOf(session))) {
      this.#reporter.emit({ type: 'session_ended', consId, reason });
    }
  }

  /**
   * Ends a session in this process, whether or not the store takes that now. It gives `false` if the
   * session had ended here already.
   */
  async end(ending: Ending): Promise<boolean> {
    const [id, consId] = ending;
    const earlier = this.#endedHere.get(id);
    if (earlier ?? this.#waits(id, consId)) {
      await earlier;
      return false;
    }
    const attempt = this.#writeOrWait(ending);
    this.#endedHere.set(id, attempt);
    Revocations.made++;
    await attempt;
    return true;
  }

  async revokePerson(consId: string): Promise<void> {
    // The entry lasts as long as the longest session that any options allow. An administrator's
    // script may call this with a shorter `absoluteSeconds` than the app has.
    const ttlSeconds = LIMITS.sessionSeconds + CLOCK_MARGIN_SECONDS;
    await this.#set(personKey(consId), randomBytes(9).toString('base64url'), ttlSeconds);
    this.#reporter.emit({ type: 'sessions_revoked', consId });
  }

  /** Whether anybody has signed in with this store. */
  async isStoreInUse(): Promise<boolean> {
    const [storeId] = await this.#store.get(STORE_ID_KEY);
    return storeId !== undefined;
  }

  #waits(id: string, consId: string): boolean {
    return this.#waiting.has(sessionKey(id)) || this.#waiting.has(personKey(consId));
  }

  async #writeOrWait([id, consId, createdAt, endsAt]: Ending): Promise<void> {
    // The entry lasts at least the session's whole length, in case our clock is ahead and is then
    // set right.
    const secondsLeft = Math.ceil((endsAt - Date.now()) / 1000);
    const ttlSeconds = Math.max(secondsLeft + CLOCK_MARGIN_SECONDS, (endsAt - createdAt) / 1000);
    // One person must not be able to fill the store by signing out. Past the limit, all their
    // sessions are revoked, which takes a single entry.
    const [key, write] = this.#takePlace(consId, ttlSeconds)
      ? [sessionKey(id), () => this.#set(sessionKey(id), '1', ttlSeconds)]
      : [personKey(consId), () => this.revokePerson(consId)];
    try {
      await write();
    } catch (thrown) {
      const { code, message } = asSsoError(thrown);
      if (this.#waiting.has(key)) return;
      const loss = `cons_id ${consId} has signed out or been signed out, but a copy of their cookie could not be revoked beyond this process.`;
      const outlook = this.#waiting.add(key, write)
        ? 'It will be once the store works again, unless this process ends first.'
        : 'Too many are waiting for the store, so call revokeSessions once it works again.';
      Revocations.made++;
      this.#reporter.everyError(new LuminateSsoError(code, `${loss} ${outlook} ${message}`));
    }
  }

  #takePlace(consId: string, ttlSeconds: number): boolean {
    const now = Date.now();
    const expiries = (this.#expiries.get(consId) ?? []).filter((expiry) => expiry > now);
    if (expiries.length >= LIMITS.logoutsPerPerson) return false;
    this.#expiries.set(consId, [...expiries, now + ttlSeconds * 1000]);
    return true;
  }

  async #set(key: string, value: string, ttlSeconds: number): Promise<void> {
    await this.#store.set(key, value, ttlSeconds);
    Revocations.made++;
  }
}
