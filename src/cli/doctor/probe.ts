import { LuminateSsoError } from '../../errors';
import { outcomeUrls } from '../../luminate/outcome';
import { redirectingCall, type ApiCall } from '../../luminate/requests';
import { redirectTarget, send, type Reply } from '../../luminate/transport';
import type { DoctorInput } from './input';

export type Verb = 'GET' | 'POST';

export const TIMEOUT_MS = 10_000;
const MOST_HOPS = 4;

export interface Landing {
  readonly reply: Reply;
  /** The raw query of the redirect to the callback, which is read and never requested. */
  readonly callbackQuery?: string;
}

/** Plays a visitor's browser, with cookies, and never leaves the Luminate site. */
export class Probe {
  /** The latest Set-Cookie line of each name. */
  readonly cookies = new Map<string, string>();
  readonly #input: DoctorInput;
  readonly #callback: string;

  constructor(input: DoctorInput) {
    this.#input = input;
    this.#callback = `${input.baseUrl ?? 'https://partner.invalid'}/auth/callback`;
  }

  /** Calls a method with the redirects that the middleware asks for. */
  withRedirects(
    verb: Verb,
    method: 'loginTest' | 'login',
    more?: Record<string, string>,
  ): Promise<Landing> {
    const urls = outcomeUrls(`${this.#callback}?state=doctor`, { proof: true, loginTestUrl: true });
    const { action, fields } = redirectingCall(this.#input, method, urls);
    return this.visit(verb, { action, fields: { ...fields, ...more } });
  }

  async visit(
    verb: Verb,
    call: ApiCall,
    headers?: Record<string, string>,
    hop = 1,
  ): Promise<Landing> {
    const cookie = [...this.cookies.values()].map((line) => line.split(';')[0]).join('; ');
    const reply = await send(call, {
      method: verb,
      headers: { ...headers, ...(cookie && { cookie }) },
      timeoutMs: TIMEOUT_MS,
      followsRedirect: false,
    });
    for (const line of [reply.headers['set-cookie'] ?? []].flat()) {
      this.cookies.set(line.replace(/=.*/, ''), line);
    }

    const target = redirectTarget(reply, call.action);
    if (!target) return { reply };
    const action = target.origin + target.pathname;
    if (action === this.#callback) return { reply, callbackQuery: target.search.slice(1) };
    if (target.origin !== new URL(call.action).origin || hop === MOST_HOPS) {
      throw new LuminateSsoError(
        'luminate_unavailable',
        `The site redirects to ${target.origin} instead of answering.`,
      );
    }

    const keepsBody = verb === 'POST' && reply.status >= 307;
    const next = keepsBody
      ? { action: target.href, fields: call.fields }
      : { action, fields: Object.fromEntries(target.searchParams) };
    return this.visit(keepsBody ? 'POST' : 'GET', next, headers, hop + 1);
  }
}
