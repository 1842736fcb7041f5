import readBody from 'raw-body';
import type * as Undici from 'undici';
import { fieldOf, LuminateSsoError, nameFailure } from '../errors';
import { withDeadline } from '../io/deadline';
import { LIMITS } from '../limits';
import { asUrl, type ApiCall } from './requests';

export interface Reply {
  readonly status: number;
  readonly headers: Record<string, string | string[] | undefined>;
  readonly body: Buffer;
}

export interface SendOptions {
  readonly dispatcher?: object | undefined;
  readonly method?: 'GET' | 'POST';
  readonly headers?: Record<string, string>;
  readonly timeoutMs?: number;
  readonly followsRedirect?: boolean;
}

const LOST_SOCKET = ['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE'];

/** Luminate gave no answer in time, and may still give one. */
export class TooSlow extends LuminateSsoError {}
/** The call may have been stopped on its way, as by a firewall. */
export class NotReached extends LuminateSsoError {}

/** Makes one call, bounded in time and size. The only redirect it follows is to the same servlet. */
export async function send(call: ApiCall, options: SendOptions): Promise<Reply> {
  const { timeoutMs = LIMITS.luminateCallMs } = options;
  const abort = new AbortController();
  try {
    // A signal alone does not interrupt a connection that is still being made.
    return await withDeadline(exchange(call, options, abort.signal), timeoutMs, () =>
      unavailable(`gave no answer within ${timeoutMs / 1000} s`, TooSlow),
    );
  } catch (error) {
    abort.abort();
    // The error has no `cause`, since that could quote the URL, which can carry the visitor's
    // login.
    if (error instanceof LuminateSsoError) throw error;
    if (fieldOf(error, 'type') === 'entity.too.large') {
      throw unavailable(`sent more than ${LIMITS.answerBytes / 1024} KB`);
    }
    const name = nameFailure(error);
    const hasHungUp = name === 'UND_ERR_SOCKET';
    throw unavailable(`could not be reached (${name})`, hasHungUp ? LuminateSsoError : NotReached);
  }
}

async function exchange(call: ApiCall, options: SendOptions, signal: AbortSignal): Promise<Reply> {
  const { method = 'POST', followsRedirect = true } = options;
  const isPost = method === 'POST';

  const askOnce = async (url: string): Promise<Reply> => {
    const response = await request(new URL(url), options.dispatcher, {
      method,
      signal,
      headers: {
        'user-agent': 'express-luminate-sso',
        // Without this header a server may compress, and undici's `request` does not decompress.
        'accept-encoding': 'identity',
        ...(isPost && { 'content-type': 'application/x-www-form-urlencoded; charset=UTF-8' }),
        ...options.headers,
      },
      body: isPost ? new URLSearchParams(call.fields).toString() : null,
    });
    // The stream is aborted after a failure, which must not count as an unhandled error.
    response.body.on('error', () => undefined);
    const body = await readBody(response.body, { limit: LIMITS.answerBytes });
    return { status: response.statusCode, headers: response.headers, body };
  };
  // Luminate may close a kept-alive socket just as we use it. Our calls are safe to repeat.
  const ask = (url: string) =>
    askOnce(url).catch((error: unknown) => {
      if (LOST_SOCKET.includes(nameFailure(error))) return askOnce(url);
      throw error;
    });

  const reply = await ask(isPost ? call.action : asUrl(call));
  const target = followsRedirect && redirectTarget(reply, call.action);
  return target && servletOf(target) === servletOf(new URL(call.action)) ? ask(target.href) : reply;
}

/** A dispatcher is called through its own `request`, as undici's majors cannot drive each other's. */
function request(
  url: URL,
  dispatcher: Partial<Undici.Dispatcher> | undefined,
  options: Omit<Undici.Dispatcher.RequestOptions, 'origin' | 'path'>,
): Promise<Undici.Dispatcher.ResponseData> {
  if (dispatcher?.request) {
    return dispatcher.request({ ...options, origin: url.origin, path: url.pathname + url.search });
  }
  // undici is loaded only when it is needed. Most apps never call Luminate from the server, and its
  // 4 MB would slow every garbage collection.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const undici = require('undici') as typeof Undici;
  return undici.request(url, { ...options, dispatcher: dispatcher as Undici.Dispatcher });
}

export function redirectTarget({ status, headers: { location } }: Reply, base: string): URL | null {
  const isRedirect = status >= 300 && status < 400 && typeof location === 'string';
  return isRedirect ? URL.parse(location, base) : null;
}

function servletOf(url: URL): string {
  return url.origin + url.pathname.replace(/;[^/]*$/, '');
}

function unavailable(what: string, Kind = LuminateSsoError): LuminateSsoError {
  return new Kind('luminate_unavailable', `Luminate ${what}.`);
}
