import { createHmac, randomBytes } from 'node:crypto';
import type { Request, Response } from 'express';
import type { AskedCookie } from './asked-cookie';
import { LONGEST_COOKIE_SECONDS, type Cookie, type CookieCarrier } from './cookie';

/** How far this browser's latest sign-out has got at Luminate. */
export type MarkState =
  /** Luminate may still have the person logged in, so everybody needs a password. */
  | 'unconfirmed'
  /** The same, after a second try at Luminate's logout. */
  | 'retried'
  /** Still unconfirmed, but one person has typed their password since, and needs it no more. */
  | 'password'
  /** `loginTest` has said that nobody is logged in, or there has been no sign-out. */
  | 'lifted';

export interface Mark {
  readonly state: MarkState;
  /** Random, and new with each sign-out. Empty if there has been none. */
  readonly logoutId: string;
  /** With `password`, a pseudonym of that person. Otherwise, Luminate's time of the answer. */
  readonly detail: string;
}

/** Each takes a `Set-Cookie` line, and proxies cap a response's headers at about 4 KB. */
const MOST_MARKS_CLEARED = 20;

const UNCONFIRMED = { state: 'unconfirmed', detail: '' } as const;

interface Evidence {
  readonly claim?: { readonly consId: string } | undefined;
  readonly sentAt?: number;
}

export function barsEverybody({ state }: Pick<Mark, 'state'>): boolean {
  return state === 'unconfirmed' || state === 'retried';
}

/**
 * Makes a sign-out hold. A response that was already on its way overwrites any cookie that it
 * writes. So the id has a cookie that only a sign-out writes, the mark's cookie is named after that
 * id, and sessions and states count only beside the id that they were made under.
 */
export class LogoutMark {
  readonly #markCookie: (logoutId: string) => Cookie;
  readonly #idCookie: Cookie;
  readonly #asked: AskedCookie;
  readonly #secrets: readonly string[];

  constructor(
    cookieNamed: (suffix: string) => Cookie,
    asked: AskedCookie,
    secrets: readonly string[],
  ) {
    this.#markCookie = (logoutId) => cookieNamed(`_logout_${logoutId}`);
    this.#idCookie = cookieNamed('_logout');
    this.#asked = asked;
    this.#secrets = secrets;
  }

  /** An app or a CDN may forward the session cookie alone, so a missing id ends no session. */
  hasSignedOutSince(req: CookieCarrier, logoutId: string): boolean {
    return (this.#idIn(req) ?? logoutId) !== logoutId;
  }

  read(req: Request): Mark {
    const id = this.#idIn(req);
    const copy = this.#asked.copyOfMark(req);
    // Format 3 replaces a format 2 mark whenever it writes its own, so one that is there is the newer.
    if (isFormat2(copy)) return { ...fromFormat2(copy), logoutId: id ?? '' };
    const written = parse((id && this.#markCookie(id).read(req)) || copy);
    const logoutId = id ?? written.logoutId;
    return logoutId === written.logoutId ? written : { ...UNCONFIRMED, logoutId };
  }

  /** Whether Luminate's word that this person is logged in will do, with no password. */
  admits({ state, detail }: Mark, consId: string, saidAt: number): boolean {
    // An answer from the very second that confirmed the sign-out may have been given before it.
    if (state === 'lifted') return saidAt > Number(detail);
    return state === 'password' && this.#pseudonymsOf(consId).includes(detail);
  }

  /** A sign-out that leaves Luminate alone has nothing to confirm, and keeps the state as it is. */
  noteSignOut(req: Request, res: Response, isLocal: boolean): void {
    const before = this.read(req);
    const logoutId = randomBytes(9).toString('base64url');
    // Two tabs that sign out at once each leave a mark, so there may be others than the latest.
    const sent = this.#markCookie('').suffixesIn(req).filter(isLogoutId);
    for (const id of sent.slice(0, MOST_MARKS_CLEARED)) this.#markCookie(id).clear(res);
    this.#idCookie.write(res, logoutId, LONGEST_COOKIE_SECONDS);
    this.#write(res, { ...(isLocal ? before : UNCONFIRMED), logoutId }, Date.now());
  }

  /** `answer` is the one from Luminate that moves it. */
  move(res: Response, { logoutId }: Mark, state: MarkState, answer: Evidence): void {
    const { claim, sentAt = '' } = answer;
    const [detail = ''] =
      state === 'password' && claim ? this.#pseudonymsOf(claim.consId) : [String(sentAt)];
    this.#write(res, { state, logoutId, detail }, claim ? 0 : Date.now());
  }

  /** A late response may have overwritten the copy, and our own routes may see nothing else. */
  mendCopy(req: Request, res: Response): void {
    const mark = this.read(req);
    const copy = this.#asked.copyOfMark(req);
    if (isFormat2(copy) || parse(copy).logoutId === mark.logoutId) return;
    this.#asked.write(res, Date.now(), format(mark));
  }

  #write(res: Response, mark: Mark, askedAt: number): void {
    const text = format(mark);
    if (mark.logoutId) this.#markCookie(mark.logoutId).write(res, text, LONGEST_COOKIE_SECONDS);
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
    return this.#idCookie.readAll(req).find(isLogoutId);
  }
}

function isLogoutId(text: string): boolean {
  return /^[\w-]{12}$/.test(text);
}

function format({ state, logoutId, detail }: Mark): string {
  return [state, logoutId, detail].join('.');
}

/** No text means no sign-out. Text that cannot be read counts as one that is unconfirmed. */
function parse(text: string): Mark {
  const [, state = text ? 'unconfirmed' : 'lifted', logoutId = '', detail = ''] =
    /^(unconfirmed|retried|password|lifted)\.([\w-]*)\.([\w-]*)$/.exec(text) ?? [];
  return { state: state as MarkState, logoutId, detail };
}

/** Formats 1 and 2 had no logout id. They wrote `out`, `out.retried` or a pseudonym. */
function isFormat2(text: string): boolean {
  return /^(out(\.retried)?|[\w-]{16})$/.test(text);
}

function fromFormat2(text: string): Omit<Mark, 'logoutId'> {
  if (text === 'out') return UNCONFIRMED;
  return text === 'out.retried'
    ? { state: 'retried', detail: '' }
    : { state: 'password', detail: text };
}
