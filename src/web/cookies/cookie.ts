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

  read(req: Request): string {
    // cookie-parser gets a stand-in for the request. If it set `req.cookies` on the real one, the
    // app's own `cookieParser(secret)` would then do nothing.
    const view: CookieView = { headers: { cookie: req.headers.cookie } };
    parseCookies(view, null, () => undefined);
    const value = view.cookies?.[this.#name];
    return typeof value === 'string' ? value : '';
  }

  /**
   * Every value that the request has for this name, undecoded. This runs on every request, so it
   * does without cookie-parser, which would decode the app's cookies too and would let a stale
   * duplicate hide the good one.
   */
  readAll({ headers: { cookie: header = '' } }: CookieCarrier): string[] {
    const values: string[] = [];
    let at = header.indexOf(this.#nameAndEquals);
    while (at >= 0 && values.length < LIMITS.cookiesOfOneName) {
      const separator = header.indexOf(';', at);
      const end = separator < 0 ? header.length : separator;
      const start = at + this.#nameAndEquals.length;
      if (startsPair(header, at) && end - start <= LIMITS.cookieValueCharacters) {
        values.push(header.slice(start, end));
      }
      at = header.indexOf(this.#nameAndEquals, end);
    }
    return values;
  }

  /**
   * Sets the cookie, in the place of any value that this response already has for it. Without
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

  /** What follows this cookie's name in the longer names that the request carries. */
  suffixesIn({ headers: { cookie = '' } }: CookieCarrier): string[] {
    const names = cookie.split(';').map((pair) => pair.replace(/=.*/s, '').trim());
    return names.flatMap((name) =>
      name.startsWith(this.#name) ? name.slice(this.#name.length) : [],
    );
  }

  clear(res: Response): void {
    this.write(res, '', 0);
  }
}

function setCookieLines(res: Response): string[] {
  return [res.getHeader('Set-Cookie') ?? []].flat().map(String);
}

/**
 * Whether a cookie's name begins at `at`. The same text inside another cookie's name or value must
 * not pass for ours.
 */
function startsPair(header: string, at: number): boolean {
  const before = header[at - 1] === ' ' ? at - 2 : at - 1;
  return before < 0 || header[before] === ';';
}
