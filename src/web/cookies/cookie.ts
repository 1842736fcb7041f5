import cookieParser from 'cookie-parser';
import type { Request, Response } from 'express';
import { LIMITS } from '../../limits';

/** The longest that browsers keep a cookie. */
export const LONGEST_COOKIE_SECONDS = 400 * 86_400;

export type CookieCarrier = Pick<Request, 'headers'>;

interface CookieView {
  readonly headers: { readonly cookie: string | undefined };
  readonly cookies?: Record<string, unknown>;
}

/**
 * Our values need no decoding, so any other character is damage. Decoding it, or reading `j:` as JSON,
 * would let a stranger's header cost a thrown error for each of a thousand cookies.
 */
const markDamage = (value: string) => value.replace(/[^\w.~-]/g, '*');

const parseCookies = cookieParser(undefined, { decode: markDamage }) as unknown as (
  req: CookieView,
  res: null,
  next: () => void,
) => void;

/** One request reads several cookies in a row, so the latest header's are kept. */
let latest: CookieView = { headers: { cookie: undefined } };

function cookiesIn({ headers: { cookie } }: CookieCarrier): Record<string, unknown> {
  if (cookie !== latest.headers.cookie) {
    // cookie-parser gets a stand-in for the request. If it set `req.cookies` on the real one, the
    // app's own `cookieParser(secret)` would then do nothing.
    latest = { headers: { cookie } };
    parseCookies(latest, null, () => undefined);
  }
  return latest.cookies ?? {};
}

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

  /** It is empty if the request has no such cookie. */
  read(req: CookieCarrier): string {
    // Most visitors of a public page have none of our cookies, and are spared the parsing.
    const value = req.headers.cookie?.includes(this.#name) && cookiesIn(req)[this.#name];
    return typeof value === 'string' && value.length <= LIMITS.cookieValueCharacters ? value : '';
  }

  /**
   * A browser may hold a second cookie of this name, for another path or as a partitioned one, and we
   * cannot replace that. cookie-parser gives only the first, so it then gets each pair alone.
   */
  readAll(req: CookieCarrier): string[] {
    const { cookie = '' } = req.headers;
    const isRepeated =
      cookie.indexOf(this.#nameAndEquals) < cookie.lastIndexOf(this.#nameAndEquals);
    const parts = isRepeated
      ? cookie.split(';').map((pair) => ({ headers: { cookie: pair } }))
      : [req];
    return parts
      .map((part) => this.read(part))
      .filter(Boolean)
      .slice(0, LIMITS.cookiesOfOneName);
  }

  /** What follows this cookie's name in the longer names that the request carries. */
  suffixesIn(req: CookieCarrier): string[] {
    const names = Object.keys(cookiesIn(req)).filter((name) => name.startsWith(this.#name));
    return names.map((name) => name.slice(this.#name.length));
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
      this.#nameAndEquals + encodeURIComponent(value) + this.#attributes + maxAge,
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
