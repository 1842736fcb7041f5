import type { ServerResponse } from 'node:http';
import onHeaders from 'on-headers';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'writeHead' | 'writeHeader' | (typeof HEADER_SETTERS)[number], Method>;

const HEADER_SETTERS = ['setHeader', 'appendHeader', 'removeHeader'] as const;

/**
 * Runs `listener` just before the response's headers are sent, those given to `writeHead` included.
 */
export function beforeHeaders(res: ServerResponse, listener: () => void): void {
  onHeaders(res, listener);

  // on-headers 1.1 drops the headers of `writeHead(200, undefined, headers)`, which Node accepts,
  // and does not know `writeHeader`, Node's older name for the method.
  const methods = res as unknown as Methods;
  const { writeHead } = methods;
  methods.writeHead = methods.writeHeader = (status, message, headers) =>
    typeof message === 'string'
      ? writeHead.call(res, status, message, keepRepeats(res, headers))
      : writeHead.call(res, status, keepRepeats(res, headers ?? message));
}

/** Calls `listener` with the name of each header that is set or removed from now on. */
export function afterEachChange(res: ServerResponse, listener: (name: string) => void): void {
  const methods = res as unknown as Methods;
  for (const setter of HEADER_SETTERS) {
    const change = methods[setter];
    methods[setter] = (...args) => {
      const result = change.apply(res, args);
      listener(String(args[0]));
      return result;
    };
  }
}

/**
 * If a response has no header yet, Node sends every one that `writeHead` is given, even under a
 * repeated name. on-headers does so only for a flat list of names and values.
 */
function keepRepeats(res: ServerResponse, headers: unknown): unknown {
  if (!headers || res.getHeaderNames().length > 0) return headers;
  if (!Array.isArray(headers)) return Object.entries(headers).flat();
  return Array.isArray(headers[0]) ? headers.flat() : headers;
}
