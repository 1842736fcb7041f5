import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { text } from 'node:stream/consumers';

/** One request on a connection of its own. Node's client needs no timer, so fake ones do no harm. */
export async function send(url: string, cookie: string, form: URLSearchParams | undefined) {
  const request = (url.startsWith('https:') ? https : http).request(url, {
    agent: false,
    method: form ? 'POST' : 'GET',
    headers: {
      cookie,
      'accept-encoding': 'identity',
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
    },
  });
  const [response] = (await once(request.end(form?.toString()), 'response')) as [
    http.IncomingMessage,
  ];
  return {
    status: response.statusCode ?? 0,
    headers: response.headers,
    text: await text(response),
  };
}
