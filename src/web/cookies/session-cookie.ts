import type { Request, Response } from 'express';
import type { Session } from '../../session/format';
import type { SessionServices } from '../../session/services';
import type { OpenedCookie } from '../../session/session-cache';
import type { Cookie, CookieCarrier } from './cookie';
import type { LogoutMark } from './logout-mark';

type Uses = Pick<
  SessionServices,
  'sessions' | 'checks' | 'revocations' | 'revalidation' | 'profiles'
> & {
  readonly logoutMark: LogoutMark;
};

/** The cookie that holds the sealed session. */
export class SessionCookie {
  readonly #cookie: Cookie;
  readonly #services: Uses;

  constructor(cookie: Cookie, services: Uses) {
    this.#cookie = cookie;
    this.#services = services;
  }

  /** Whether the browser sent a session cookie, however old or damaged it is. */
  isPresent(req: Request): boolean {
    return this.#cookie.read(req) !== '';
  }

  /** The newest genuine cookie that no time limit or sign-out has ended. It may be revoked. */
  open(req: CookieCarrier, now: number): OpenedCookie | undefined {
    const { sessions, logoutMark } = this.#services;
    let newest: OpenedCookie | undefined;
    for (const value of this.#cookie.readAll(req)) {
      const opened = sessions.open(value, now);
      if (opened && opened.session.createdAt > (newest?.session.createdAt ?? 0)) newest = opened;
    }
    return newest && logoutMark.hasSignedOutSince(req, newest.session.logoutId)
      ? undefined
      : newest;
  }

  /** Every genuine session that the browser sent, newest first, and expired ones included. */
  unsealAll(req: Request): Session[] {
    return this.#cookie
      .readAll(req)
      .flatMap((value) => this.#services.sessions.unseal(value) ?? [])
      .sort((one, other) => other.createdAt - one.createdAt);
  }

  /**
   * The browser's session, if it passes every check. It rejects while the store or Luminate is
   * needed and down.
   */
  async currentSession(req: CookieCarrier): Promise<Session | undefined> {
    const check = await this.#services.checks.check(this.open(req, Date.now()));
    if (check.status === 'unavailable') throw check.error;
    return check.status === 'signed-in' ? check.session : undefined;
  }

  /**
   * Like `currentSession`, but as strict as any guard could be. It asks the store afresh, and heeds
   * the mark's copy if a CDN has dropped the logout id. A sign-in must use this: if it ended on a
   * session that a guard then refused, the browser would loop.
   */
  async strictSession(req: Request): Promise<Session | undefined> {
    const opened = this.open(req, Date.now());
    if (!opened) return undefined;
    const { logoutId } = this.#services.logoutMark.read(req);
    if (logoutId && logoutId !== opened.session.logoutId) return undefined;
    opened.latestCheck = undefined;
    return this.currentSession(req);
  }

  write(res: Response, session: Session, now = Date.now()): void {
    const { sessions, revocations, revalidation, profiles } = this.#services;
    const facts = revalidation?.latestFacts(session, now);
    const user = { ...session.user, ...profiles?.missedProfileOf(session)?.found };
    const storeId = session.storeId || revocations.latestStoreId;
    this.#cookie.write(res, sessions.seal({ ...session, ...facts, user, storeId, renewedAt: now }));
  }

  /** Adds a newer cookie, unless the session has ended while a slow handler was at work. */
  renew(res: Response, opened: OpenedCookie): void {
    const { sessions, revocations } = this.#services;
    const { session } = opened;
    const now = Date.now();
    if (!sessions.isLive(session, now) || revocations.hasEndedHere(session)) return;
    this.write(res, session);
    sessions.noteRenewal(opened, now);
  }

  clear(res: Response): void {
    this.#cookie.clear(res);
  }
}
