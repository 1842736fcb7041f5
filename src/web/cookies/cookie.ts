import cookieParser from 'cookie-parser';
import type { Request, Response } from 'express';
import { LIMITS } from '../../limits';

/** The longest that browsers keep a cookie. */
export const LONGEST_COOKIE_SECONDS = 400 * 86_400;

export type CookieCarrier = Pick<Request, 'headers'>;

interface CookieView {
  headers: { cookie: string | undefined };
  cookies?: Record<string, unknown>;
}

const parseCookies = cookieParser() as unknown as (
  req: CookieView,
  res: null,
  next: () => void,
) => void;

/** One of our cookies: HttpOnly, SameSite=Lax, and on an HTTPS site Secure with `__Host-`. */
export class Cookie {
  readonly #name: string;
  readonly #nameAndEquals: string;
  readonly #attributes: string;

  /**
   * Whether the cookie is Secure depends on `baseUrl` and not on the request, since a proxy that
   * ends TLS may not say so.
   */
  constructor(name: string, baseUrl: string) {
    const isSecure = baseUrl.startsWith('https:');
    this.#name = isSecure ? `__Host-${name}` : name;
    this.#nameAndEquals = `${this.#name}=`;
    this.#attributes = `; Path=/; HttpOnly; SameSite=Lax${isSecure ? '; Secure' : ''}`;
  }

  /** The first value, decoded. */
  read(req: CookieCarrier): string {
    // cookie-parser gets a stand-in for the request, with only this cookie. If it set `req.cookies`
    // on the real one, the app's own `cookieParser(secret)` would then do nothing.
    const [first = ''] = this.readAll(req);
    const view: CookieView = { headers: { cookie: this.#nameAndEquals + first } };
    parseCookies(view, null, () => undefined);
    const value = view.cookies?.[this.#name];
    return typeof value === 'string' ? value : '';
  }

  /** The first few values, undecoded, so that a stale duplicate cannot hide the good one. */
  readAll(req: CookieCarrier): string[] {
    return textsAfter(this.#nameAndEquals, req, LIMITS.cookiesOfOneName);
  }

  /** What follows this cookie's name in the longer names that the request carries. */
  suffixesIn(req: CookieCarrier): string[] {
    return textsAfter(this.#name, req, Infinity).map((rest) => rest.replace(/=.*/s, ''));
  }

  /**
   * Sets the cookie, replacing any value that this response already has for it. Without
   * `maxAgeSeconds`, it lasts until the browser closes.
   */
  write(res: Response, value: string, maxAgeSeconds?: number): void {
    const maxAge = maxAgeSeconds === undefined ? '' : `; Max-Age=${maxAgeSeconds}`;
    // The header gets a new array, because the app may have set one that it shares between
    // responses.
    const others = setCookieLines(res).filter((line) => !line.startsWith(this.#nameAndEquals));
    res.setHeader('Set-Cookie', [
      ...others,
      this.#nameAndEquals + value + this.#attributes + maxAge,
    ]);
  }

  /** The value that this response already sets, if any. */
  writtenTo(res: Response): string | undefined {
    const line = setCookieLines(res).find((one) => one.startsWith(this.#nameAndEquals));
    return line?.slice(this.#nameAndEquals.length, line.indexOf(';'));
  }

  clear(res: Response): void {
    this.write(res, '', 0);
  }
}

function setCookieLines(res: Response): string[] {
  return [res.getHeader('Set-Cookie') ?? []].flat().map(String);
}

/**
 * The rest of each cookie that begins with `start`. This is the only code that searches the header.
 * It runs on every request, so it neither splits nor decodes the app's own cookies.
 */
function textsAfter(
  start: string,
  { headers: { cookie: header = '' } }: CookieCarrier,
  most: number,
): string[] {
  const texts: string[] = [];
  let at = header.indexOf(start);
  while (at >= 0 && texts.length < most) {
    const separator = header.indexOf(';', at);
    const end = separator < 0 ? header.length : separator;
    const from = at + start.length;
    if (startsPair(header, at) && end - from <= LIMITS.cookieValueCharacters) {
      texts.push(header.slice(from, end));
    }
    at = header.indexOf(start, end);
  }
  return texts;
}

/**
 * Whether a cookie's name begins at `at`. The same text inside another cookie's name or value must
 * not pass for ours.
 */
function startsPair(header: string, at: number): boolean {
  let before = at - 1;
  while (header[before] === ' ' || header[before] === '\t') before--;
  return before < 0 || header[before] === ';';
}
