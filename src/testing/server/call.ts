import type { IncomingMessage, ServerResponse } from 'node:http';
import type { SiteState } from './state';

export const SESSION_COOKIE = 'JSESSIONID';
const REMEMBER_COOKIE = 'remember_me';
const REMEMBER_SECONDS = 30 * 24 * 3600;

/** One request to the simulated site, and the login that its cookies or URL carry. */
export class Call {
  readonly site: SiteState;
  readonly req: IncomingMessage;
  readonly res: ServerResponse;
  readonly url: URL;
  readonly parameters: Partial<Record<string, string>>;
  /** The Unix second that the answer is dated by. */
  readonly time: string;
  sessionId: string;

  constructor(
    site: SiteState,
    req: IncomingMessage,
    res: ServerResponse,
    body: string,
    time = site.clock(),
  ) {
    this.site = site;
    this.time = String(time);
    this.req = req;
    this.res = res;
    this.url = new URL(new URL(site.config.url).origin + (req.url ?? ''));
    const isForm = /^application\/x-www-form-urlencoded\b/i.test(req.headers['content-type'] ?? '');
    const form = new URLSearchParams(isForm ? body : '');
    this.parameters = Object.fromEntries([...this.url.searchParams, ...form]);
    this.sessionId = this.#sessionIdInUrl() ?? this.#cookie(SESSION_COOKIE);
  }

  /** Whether the login came in the URL or a parameter, as with `login_test_url`. */
  get isByLoginTestUrl(): boolean {
    return this.sessionId !== this.#cookie(SESSION_COOKIE);
  }

  /** Who is logged in, after letting a "remember me" cookie log them in. */
  visitor(): string | undefined {
    this.sessionId = this.site.spendNonce(this.parameters.NONCE_TOKEN) ?? this.sessionId;
    const loggedIn = this.site.whoHas(this.sessionId);
    if (loggedIn) return loggedIn;
    const remembered = this.site.whoIsRemembered(this.#cookie(REMEMBER_COOKIE));
    if (remembered) this.#begin(remembered);
    return remembered;
  }

  logInWithPassword(): string | undefined {
    const { user_name, password, remember_me } = this.parameters;
    const person = this.site.config.people.find(
      (p) => password && p.userName === user_name && p.password === password,
    );
    if (!person) return undefined;
    this.#begin(person.consId);
    if (remember_me === 'true') {
      this.#setCookie(REMEMBER_COOKIE, this.site.remember(person.consId), REMEMBER_SECONDS);
    }
    return person.consId;
  }

  /**
   * Ends only the login that this request's cookies show. A logout that arrives without them does
   * nothing.
   */
  logOut(): void {
    const keepsRemembering = this.site.switches.logout === 'keeps-remember-me';
    const token = keepsRemembering ? '' : this.#cookie(REMEMBER_COOKIE);
    this.site.logOutBrowser(this.sessionId, token);
    if (token) this.#setCookie(REMEMBER_COOKIE, '', 0);
  }

  redirect(location: string, status = 302): void {
    this.res.writeHead(status, { location }).end();
  }

  /** Sends the browser to an address that the caller chose, which may be on another site. */
  leaveFor(url: string): void {
    this.redirect(this.site.switches.returnsViaOtherHost ? this.site.viaOtherHost(url) : url);
  }

  /** The site takes a login from an address only in the way in which it puts one there. */
  #sessionIdInUrl(): string | undefined {
    const { loginTestUrlCarries } = this.site.switches;
    if (loginTestUrlCarries === 'parameter') return this.parameters.JSESSIONID;
    if (loginTestUrlCarries !== 'jsessionid') return undefined;
    return /;jsessionid=(\w+)$/.exec(this.url.pathname)?.[1];
  }

  #begin(consId: string): void {
    this.sessionId = this.site.logIn(consId, this.sessionId);
    this.#setCookie(SESSION_COOKIE, this.sessionId);
  }

  #cookie(name: string): string {
    return new RegExp(`(?:^|; )${name}=(\\w+)`).exec(this.req.headers.cookie ?? '')?.[1] ?? '';
  }

  #setCookie(name: string, value: string, maxAge?: number): void {
    const { protocol, pathname } = new URL(this.site.config.url);
    const sameSite = protocol === 'https:' ? `${this.site.switches.cookieSameSite}; Secure` : 'Lax';
    const lifetime = maxAge === undefined ? '' : `; Max-Age=${maxAge}`;
    this.res.appendHeader(
      'Set-Cookie',
      `${name}=${value}; Path=${pathname}; HttpOnly; SameSite=${sameSite}${lifetime}`,
    );
  }
}
