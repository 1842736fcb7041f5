import { signingFields } from '../../browser/bridge-redirect';
import { LuminateSsoError } from '../../errors';
import { readLoginFields } from '../../luminate/answers';
import { outcomeUrls } from '../../luminate/outcome';
import {
  apiCall,
  AS_JSON,
  redirectingCall,
  throughBridge,
  type ApiCall,
} from '../../luminate/requests';
import { redirectTarget, send, type Reply } from '../../luminate/transport';
import type { Account, DoctorInput } from './input';

export type Verb = 'GET' | 'POST';

/** Each call has its own connection, so that one which the site has closed is not taken for a fault. */
export const PATIENTLY = { timeoutMs: 10_000, headers: { connection: 'close' } };
const MOST_HOPS = 6;

export interface Landing {
  readonly reply: Reply;
  /** The address that gave the reply, after any redirects. */
  readonly url: string;
  /** The raw query of the redirect to the callback, which is read and never requested. */
  readonly callbackQuery?: string;
}

export interface PageLanding {
  readonly reply: Reply;
  /** Whether the page came from the site's own origin, and its address still holds the call. */
  readonly isIntact: boolean;
}

interface Extras {
  readonly headers?: Record<string, string> | undefined;
  /** Where Luminate was asked to redirect. On its way there it may pass through another host. */
  readonly callback?: string;
}

/** Plays a visitor's browser, with cookies. It never requests the callback itself. */
export class Probe {
  /** The origins, besides the site's own, that a redirect has passed through. */
  readonly otherOrigins = new Set<string>();
  readonly #input: DoctorInput;
  readonly #jars = new Map<string, Map<string, string>>();

  constructor(input: DoctorInput) {
    this.#input = input;
  }

  /** The latest Set-Cookie line of each name, from the origin of `url`. */
  cookiesOf(url: string): Map<string, string> {
    const { origin } = new URL(url);
    const jar = this.#jars.get(origin) ?? new Map<string, string>();
    this.#jars.set(origin, jar);
    return jar;
  }

  cookieHeader(url: string): string {
    return [...this.cookiesOf(url).values()].map((line) => line.split(';')[0]).join('; ');
  }

  keepCookies(url: string, lines: string | string[] = []): void {
    const jar = this.cookiesOf(url);
    for (const line of [lines].flat().filter(fitsItsName)) {
      const name = line.replace(/=.*/, '');
      if (hasExpired(line)) jar.delete(name);
      else jar.set(name, line);
    }
  }

  logIn({ userName, password }: Account, more?: Record<string, string>): Promise<Landing> {
    const fields = { user_name: userName, password, ...more };
    return this.withRedirects('POST', 'login', { fields });
  }

  logOut(verb: Verb): Promise<Landing> {
    return this.visit(verb, apiCall(this.#input, 'logout', AS_JSON));
  }

  /** Calls a method with the redirects that the middleware asks for, as a trip would. */
  async withRedirects(
    verb: Verb,
    method: 'loginTest' | 'login',
    more: { fields?: Record<string, string>; callback?: string } = {},
  ): Promise<Landing> {
    const { callback = this.#callback } = more;
    const urls = outcomeUrls(`${callback}?state=doctor`, { proof: true, loginTestUrl: true });
    const { action, fields } = redirectingCall(this.#input, method, urls);
    // A stranger's callback is tried without the bridge page, which would refuse it.
    if (this.#input.bridgePage && method === 'loginTest' && !more.callback) {
      return this.playBridge(fields, callback);
    }
    // A stranger can have a browser send a call with no origin, so that one goes without.
    const headers = verb === 'POST' && !more.callback ? sentFrom(callback) : undefined;
    return this.visit(
      verb,
      { action, fields: { ...fields, ...more.fields } },
      { callback, headers },
    );
  }

  /** Does the work of the bridge page's script, for a link with these fields. */
  async playBridge(link: ApiCall['fields'], callback: string): Promise<Landing> {
    const { success_redirect: success = '', error_redirect: error = '' } = link;
    const fields = signingFields(readLoginFields(await this.askAsBridge()), success, error);
    const headers = sentFrom(this.#input.luminateUrl);
    return this.visit('POST', apiCall(this.#input, 'loginTest', fields), { callback, headers });
  }

  /** Calls `loginTest` as the bridge page's script does. */
  async askAsBridge(): Promise<Reply> {
    const headers = sentFrom(this.#input.luminateUrl);
    return (await this.visit('POST', apiCall(this.#input, 'loginTest', AS_JSON), { headers }))
      .reply;
  }

  async openBridgePage(name: string): Promise<PageLanding> {
    const call = throughBridge(this.#input, name, apiCall(this.#input, 'loginTest', {}).fields);
    const { reply, url } = await this.visit('GET', call, { callback: this.#callback });
    const { origin, searchParams } = new URL(url);
    const hasCall = url === call.action || searchParams.has('method');
    return { reply, isIntact: hasCall && origin === new URL(call.action).origin };
  }

  get #callback(): string {
    const { baseUrl = 'https://partner.invalid', routePrefix } = this.#input;
    return `${baseUrl}${routePrefix}/callback`;
  }

  async visit(verb: Verb, call: ApiCall, extras: Extras = {}, hop = 1): Promise<Landing> {
    const reply = await this.#send(verb, call, extras.headers);
    const target = redirectTarget(reply, call.action);
    if (!target) return { reply, url: call.action };
    const { callback } = extras;
    if (target.origin + target.pathname === callback) {
      return { reply, url: call.action, callbackQuery: target.search.slice(1) };
    }

    const keepsBody = verb === 'POST' && reply.status >= 307;
    const isElsewhere = target.origin !== new URL(this.#input.luminateUrl).origin;
    // The body may hold a password, so it never goes to another origin.
    const mayLeave = callback && !keepsBody && !isOurs(target, callback);
    if ((isElsewhere && !mayLeave) || hop === MOST_HOPS) {
      throw new LuminateSsoError(
        'luminate_unavailable',
        `The site redirects to ${target.origin} instead of answering.`,
      );
    }
    if (isElsewhere) this.otherOrigins.add(target.origin);
    const next = { action: target.href, fields: keepsBody ? call.fields : {} };
    return this.visit(keepsBody ? 'POST' : 'GET', next, extras, hop + 1);
  }

  async #send(verb: Verb, call: ApiCall, headers: Extras['headers']): Promise<Reply> {
    const cookie = this.cookieHeader(call.action);
    const reply = await send(call, {
      ...PATIENTLY,
      method: verb,
      headers: { ...PATIENTLY.headers, ...headers, ...(cookie && { cookie }) },
      followsRedirect: false,
    });
    this.keepCookies(call.action, reply.headers['set-cookie']);
    return reply;
  }
}

/** A browser names the origin of the page that posts, and Luminate may go by it. */
export function sentFrom(url: string): Record<string, string> {
  return { origin: new URL(url).origin };
}

/** A browser drops a `__Host-` cookie whose attributes a proxy has changed. */
function fitsItsName(line: string): boolean {
  const isForHost =
    /;\s*Secure/i.test(line) && /;\s*Path=\/(;|$)/i.test(line) && !/;\s*Domain=/i.test(line);
  return isForHost || !line.startsWith('__Host-');
}

/** Whether a Set-Cookie line deletes its cookie. As in a browser, `Max-Age` wins over `Expires`. */
function hasExpired(line: string): boolean {
  const maxAge = /;\s*Max-Age\s*=\s*(-?\d+)/i.exec(line)?.[1];
  if (maxAge) return Number(maxAge) <= 0;
  return Date.parse(/;\s*Expires\s*=([^;]+)/i.exec(line)?.[1] ?? '') <= Date.now();
}

/**
 * Whether a redirect leads to the app's origin, or to a made-up one under `.invalid`. The probe
 * requests neither.
 */
function isOurs(target: URL, callback: string): boolean {
  return target.origin === new URL(callback).origin || target.hostname.endsWith('.invalid');
}
