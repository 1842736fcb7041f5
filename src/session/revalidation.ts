import { asSsoError, LuminateSsoError } from '../errors';
import { isRecent } from '../io/clock';
import { Failures } from '../io/failures';
import { CallRefused } from '../luminate/error-codes';
import type { Settings } from '../options/schema';
import { Backoff } from './backoff';
import { NO_LOGIN_HANDLE, type RecheckFacts, type Session } from './format';
import { remembered } from './remembered';
import type { SessionServices } from './services';

const SHORTEST_REDIRECT_INTERVAL_MS = 5 * 60_000;

type Uses = Pick<SessionServices, 'client' | 'revocations' | 'reporter'>;

/** Keeps a session only while Luminate still has the same person logged in. */
export class Revalidation {
  readonly #intervalMs: number;
  readonly #allowsOutage: boolean;
  readonly #services: Uses;
  readonly #backoff = new Backoff();
  readonly #failures = new Failures();
  /**
   * What this process has learnt about each session. The cookie lags behind, since it is rewritten
   * only now and then.
   */
  readonly #learnt = remembered<RecheckFacts>();
  /** When Luminate, though working, last refused to answer about a session. */
  readonly #refusedAt = remembered<number>();
  readonly #underWay = new Map<string, Promise<boolean>>();

  constructor(settings: NonNullable<Settings['revalidate']>, services: Uses) {
    this.#intervalMs = settings.everySeconds * 1000;
    this.#allowsOutage = settings.onOutage === 'allow';
    this.#services = services;
  }

  /**
   * The newer of what the cookie says and what this process has learnt. "Newer" means nearer to
   * now, in case the clock has been set back.
   */
  latestFacts(session: Session, now: number): RecheckFacts {
    const learnt = this.#learnt.get(session.id);
    const age = ({ checkedAt }: RecheckFacts) => Math.abs(now - checkedAt);
    return learnt && age(learnt) <= age(session) ? learnt : session;
  }

  noteChecked(session: Session): void {
    this.#learn(session, { checkedAt: Date.now() });
  }

  /** Whether it is time for the server to ask Luminate about this session. */
  #isCallDue(session: Session, now: number): boolean {
    const { loginHandle, checkedAt } = this.latestFacts(session, now);
    return loginHandle !== '' && !isRecent(checkedAt, this.#intervalMs, now);
  }

  /** A session that the server cannot ask about is checked by sending its browser to Luminate. */
  isRedirectDue(session: Session, now: number): boolean {
    const { loginHandle, checkedAt } = this.latestFacts(session, now);
    const interval = Math.max(this.#intervalMs, SHORTEST_REDIRECT_INTERVAL_MS);
    return !isRecent(checkedAt, interval, now) && (!loginHandle || this.#refusedAt.has(session.id));
  }

  async stillHolds(session: Session): Promise<boolean> {
    if (!this.#isCallDue(session, Date.now())) return true;
    if (isRecent(this.#refusedAt.get(session.id) ?? 0, this.#intervalMs)) return this.#allowsOutage;

    let check = this.#underWay.get(session.id);
    if (!check) {
      if (!this.#backoff.takeTurn()) return this.#duringOutage();
      check = this.#check(session).finally(() => this.#underWay.delete(session.id));
      this.#underWay.set(session.id, check);
    }
    return check;
  }

  async #check(session: Session): Promise<boolean> {
    const { client, revocations } = this.#services;
    const { loginHandle, isHandleConfirmed } = this.latestFacts(session, Date.now());
    if (!isHandleConfirmed) return this.#confirm(session, loginHandle);

    let consId;
    try {
      consId = await this.#watch(() => client.whoIsLoggedIn(loginHandle));
    } catch (error) {
      if (!(asSsoError(error) instanceof CallRefused)) return this.#duringOutage();
      // Under 'deny' the visitor now counts as anonymous, and a new sign-in gives a new URL.
      this.#refusedAt.set(session.id, Date.now());
      return this.#allowsOutage;
    }
    this.#refusedAt.delete(session.id);

    if (consId === session.user.consId) this.noteChecked(session);
    else await revocations.revokeSession(session, consId ? 'user_changed' : 'luminate_logout');
    return consId === session.user.consId;
  }

  /**
   * Tries a `login_test_url` that has not yet been seen to work. If it names nobody, that may only
   * mean that it carries no login, so the session is kept either way.
   */
  async #confirm(session: Session, loginHandle: string): Promise<true> {
    let works = false;
    try {
      const { client } = this.#services;
      works = await this.#watch(() => client.keepsAnsweringWith(loginHandle, session.user.consId));
    } catch (error) {
      if (!(asSsoError(error) instanceof CallRefused)) return this.#duringOutage();
    }
    this.#learn(
      session,
      works ? { isHandleConfirmed: true, checkedAt: Date.now() } : NO_LOGIN_HANDLE,
    );
    return true;
  }

  /** Makes a call, and reports its failure. Only an outage of the whole site pauses everybody's checks. */
  async #watch<T>(call: () => Promise<T>): Promise<T> {
    const noteFailure = this.#failures.beginCall();
    try {
      const answer = await call();
      this.#noteAnswer();
      return answer;
    } catch (error) {
      if (error instanceof CallRefused) this.#noteAnswer();
      else noteFailure();
      if (this.#failures.isOutage) this.#backoff.failed();
      this.#services.reporter.error(asSsoError(error));
      throw error;
    }
  }

  #noteAnswer(): void {
    this.#failures.noteSuccess();
    this.#backoff.succeeded();
  }

  #learn(session: Session, news: Partial<RecheckFacts>): void {
    const { checkedAt, loginHandle, isHandleConfirmed } = this.latestFacts(session, Date.now());
    this.#learnt.set(session.id, { checkedAt, loginHandle, isHandleConfirmed, ...news });
  }

  #duringOutage(): true {
    if (this.#allowsOutage) return true;
    throw new LuminateSsoError(
      'luminate_unavailable',
      "A session is due for revalidation, Luminate is not answering, and onOutage is 'deny'.",
    );
  }
}
