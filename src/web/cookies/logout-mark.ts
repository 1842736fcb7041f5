import { createHmac, randomBytes } from 'node:crypto';
import type { Request, Response } from 'express';
import { nowInSeconds } from '../../luminate/timestamp';
import type { Settings } from '../../options/schema';
import type { AskedCookie } from './asked-cookie';
import { LONGEST_COOKIE_SECONDS, type Cookie, type CookieCarrier } from './cookie';
import {
  fromFormat2,
  isFormat2,
  newMark,
  parseMark,
  withLogoutId,
  type MarkState,
  type StoredMark,
} from './mark-format';

export type Mark = StoredMark & {
  /**
   * When this browser last signed out or was sent to ask Luminate, in milliseconds. It is 0 if that
   * is unknown, and once Luminate has named somebody since.
   */
  readonly askedAt: number;
};

/**
 * Clearing a mark takes a `Set-Cookie` line, and proxies cap a response's headers at about 4 KB.
 */
const MOST_MARKS_CLEARED = 20;

/** What the mark keeps of an answer from Luminate: who was named in it, or when it was sent. */
interface Evidence {
  readonly claim?: { readonly consId: string } | undefined;
  readonly sentAt?: number;
}

export function barsEverybody({ state }: Pick<Mark, 'state'>): boolean {
  return state === 'unconfirmed' || state === 'retried';
}

/**
 * Makes a sign-out hold until Luminate confirms it. Each sign-out gets a random logout id, and a
 * mark that says how far it has got. A slow response from before the sign-out could overwrite any
 * cookie that it writes. So the id has a cookie that only a sign-out writes, the mark's cookie is
 * named after that id, and a session or a state counts only beside the id that it was made under.
 */
export class LogoutMark {
  readonly #markCookie: (logoutId: string) => Cookie;
  readonly #idCookie: Cookie;
  readonly #asked: AskedCookie;
  readonly #secrets: readonly string[];
  readonly #windowSeconds: number;

  constructor(
    cookieNamed: (suffix: string) => Cookie,
    asked: AskedCookie,
    settings: Pick<Settings, 'sessionSecret' | 'replayWindowSeconds'>,
  ) {
    this.#markCookie = (logoutId) => cookieNamed(`_logout_${logoutId}`);
    this.#idCookie = cookieNamed('_logout');
    this.#asked = asked;
    this.#secrets = settings.sessionSecret;
    this.#windowSeconds = settings.replayWindowSeconds;
  }

  /**
   * Whether the browser has signed out since a session was made under `logoutId`. An app or a CDN
   * may forward the session cookie alone, so a missing id does not count as a sign-out.
   */
  hasSignedOutSince(req: CookieCarrier, logoutId: string): boolean {
    return (this.#idIn(req) ?? logoutId) !== logoutId;
  }

  read(req: Request): Mark {
    return { ...this.#stored(req), askedAt: this.#asked.timeIn(req) };
  }

  #stored(req: Request): StoredMark {
    const id = this.#idIn(req);
    const copy = this.#asked.copyOfMark(req);
    if (isFormat2(copy)) return fromFormat2(copy, id ?? '');
    const written = parseMark((id && this.#markCookie(id).read(req)) || copy);
    const logoutId = id ?? written.logoutId;
    return logoutId === written.logoutId ? written : newMark('unconfirmed', logoutId);
  }

  /** Whether Luminate's word that this person is logged in will do, with no password. */
  admits(mark: Mark, consId: string, saidAt: number): boolean {
    // An answer from the very second of a sign-out may have been given before it.
    if (mark.state === 'lifted') return saidAt > this.#unlessFarAhead(mark.since);
    if (mark.state !== 'password') return false;
    // `askedAt` dates any sign-out that came after the person's password. The password itself sets
    // it to 0, since it outweighs any earlier sign-out.
    const isFresh = saidAt > this.#unlessFarAhead(mark.askedAt / 1000);
    return isFresh && this.#pseudonymsOf(consId).includes(mark.pseudonym);
  }

  /**
   * Gives the browser an unconfirmed mark and a new logout id, which it returns. With `isLocal`, the
   * visitor is meant to stay logged in at Luminate, so there is nothing to confirm and the mark keeps
   * its state.
   */
  noteSignOut(req: Request, res: Response, isLocal: boolean): string {
    const logoutId = randomBytes(9).toString('base64url');
    // Two tabs that sign out at once each leave a mark, so there may be others than the latest.
    const sent = this.#markCookie('').suffixesIn(req).filter(isLogoutId);
    for (const id of sent.slice(0, MOST_MARKS_CLEARED)) this.#markCookie(id).clear(res);
    this.#idCookie.write(res, logoutId, LONGEST_COOKIE_SECONDS);
    const mark = isLocal
      ? this.#afterLocalSignOut(this.read(req), logoutId)
      : newMark('unconfirmed', logoutId);
    this.#write(res, mark, Date.now());
    return logoutId;
  }

  #afterLocalSignOut(mark: Mark, logoutId: string): StoredMark {
    if (mark.state !== 'lifted') return withLogoutId(mark, logoutId);
    const since = Math.max(nowInSeconds(), this.#unlessFarAhead(mark.since || 0));
    return newMark('lifted', logoutId, String(since));
  }

  /** Gives the mark a new state, because of this answer from Luminate. */
  move(res: Response, { logoutId }: Mark, state: MarkState, answer: Evidence): void {
    const { claim, sentAt = '' } = answer;
    const [detail = ''] =
      state === 'password' && claim ? this.#pseudonymsOf(claim.consId) : [String(sentAt)];
    // If Luminate has named somebody, `detectLogin` need not pause before it asks again.
    this.#write(res, newMark(state, logoutId, detail), claim ? 0 : Date.now());
  }

  /**
   * Writes the mark's copy again if a late response has overwritten it. Behind some CDNs, that copy
   * is all that our own routes get to see.
   */
  refreshCopy(req: Request, res: Response): void {
    const mark = this.read(req);
    const copy = this.#asked.copyOfMark(req);
    if (isFormat2(copy) || parseMark(copy).logoutId === mark.logoutId) return;
    this.#asked.write(res, Date.now(), mark.text);
  }

  /**
   * A time far in the future was written by a clock that has since been put right, and would bar
   * everybody until it came. The margin allows for the clocks of Luminate and of another instance.
   */
  #unlessFarAhead(seconds: number): number {
    return seconds > nowInSeconds() + 2 * this.#windowSeconds ? 0 : seconds;
  }

  #write(res: Response, { logoutId, text }: StoredMark, askedAt: number): void {
    if (logoutId) this.#markCookie(logoutId).write(res, text, LONGEST_COOKIE_SECONDS);
    this.#asked.write(res, askedAt, text);
  }

  /**
   * The mark stays on a shared computer for a long time, so it does not show the id itself. There
   * is a pseudonym for each `sessionSecret`, and the first is the one to write.
   */
  #pseudonymsOf(consId: string): string[] {
    return this.#secrets.map((secret) =>
      createHmac('sha256', secret).update(consId).digest('base64url').slice(0, 16),
    );
  }

  #idIn(req: CookieCarrier): string | undefined {
    const id = this.#idCookie.read(req);
    return isLogoutId(id) ? id : undefined;
  }
}

function isLogoutId(text: string): boolean {
  return /^[\w-]{12}$/.test(text);
}
