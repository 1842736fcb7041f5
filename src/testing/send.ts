// What the test helpers and the doctor share, as they walk through an app's sign-in.
import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { isErrorCode, type LuminateSsoErrorCode } from '../errors';

/** Each of our pages is far shorter. The rest of a large file is never read. */
const MOST_BYTES = 64 * 1024;

export interface Step {
  readonly url: string;
  readonly form?: URLSearchParams | undefined;
}

export interface Answer {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly text: string;
}

/** One request on a connection of its own. Node's client needs no timer, so fake ones do no harm. */
export async function send(
  { url, form }: Step,
  headers: Record<string, string>,
  options?: Pick<http.RequestOptions, 'path' | 'signal'>,
): Promise<Answer> {
  const request = (url.startsWith('https:') ? https : http).request(url, {
    ...options,
    agent: false,
    method: form ? 'POST' : 'GET',
    headers: {
      ...headers,
      'accept-encoding': 'identity',
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
    },
  });
  const [response] = (await once(request.end(form?.toString()), 'response')) as [
    http.IncomingMessage,
  ];
  let body = Buffer.alloc(0);
  for await (const chunk of response) {
    body = Buffer.concat([body, chunk as Buffer]);
    if (body.length >= MOST_BYTES) break;
  }
  const text = body.toString('utf8', 0, MOST_BYTES);
  return { status: response.statusCode ?? 0, headers: response.headers, text };
}

export function redirectAfter(step: Step, { status, headers }: Answer): Step | undefined {
  const isRedirect = status >= 300 && status < 400;
  const url = isRedirect && headers.location && URL.parse(headers.location, step.url)?.href;
  return url ? { url, form: status >= 307 ? step.form : undefined } : undefined;
}

/** The form with which a relay page passes the browser on. */
export function formIn({ status, text }: Answer): Step | undefined {
  const url = status === 200 && /<form method="\w+" action="(https?:[^"]+)"/.exec(text)?.[1];
  if (!url || !URL.parse(url)) return undefined;
  const form = new URLSearchParams();
  const inputs = text.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g);
  for (const [, name = '', value = ''] of inputs) form.set(name, value.replaceAll('&amp;', '&'));
  return { url, form };
}

export function errorCodeIn({ text }: Answer): LuminateSsoErrorCode | undefined {
  const code = /<code>(\w+)<\/code>/.exec(text)?.[1];
  return isErrorCode(code) ? code : undefined;
}

/** The session cookie that an answer sets, as `name=value`. */
export function sessionIn({ headers }: Answer): string | undefined {
  const pairs = headers['set-cookie']?.map((line) => line.replace(/;.*/, ''));
  return pairs?.find((pair) => /^[^=]+=1\.[\w-]{40,}$/.test(pair));
}
