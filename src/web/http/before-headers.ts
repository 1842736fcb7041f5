import type { ServerResponse } from 'node:http';
import onHeaders from 'on-headers';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'writeHead' | 'writeHeader' | (typeof HEADER_SETTERS)[number], Method>;

const HEADER_SETTERS = ['setHeader', 'appendHeader', 'removeHeader'] as const;

interface Hook {
  /** The name, in lower case, and the value of a header that the caller has set already. */
  readonly earlyHeader?: readonly [string, string];
  /** Runs just before the response's headers are sent, those given to `writeHead` included. */
  readonly listener: () => void;
  /**
   * The hook of middleware that was mounted earlier runs after ours. This gets the name, in lower
   * case, of each header that such a hook sets or removes.
   */
  readonly afterLaterChange?: (name: string) => void;
}

export function beforeHeaders(res: ServerResponse, hook: Hook): void {
  // The response must not hold on to `hook` itself. V8 would start to allocate that object in the old
  // heap, where it keeps each finished response alive until a full collection.
  const { earlyHeader, listener, afterLaterChange } = hook;
  const hasEarlierHook = Object.hasOwn(res, 'writeHead');
  onHeaders(res, () => {
    listener();
    if (hasEarlierHook && afterLaterChange) afterEachChange(res, afterLaterChange);
  });

  // on-headers 1.1 drops the headers of `writeHead(200, undefined, headers)`, which Node accepts,
  // and does not know `writeHeader`, Node's older name for the method.
  const methods = res as unknown as Methods;
  const { writeHead } = methods;
  methods.writeHead = methods.writeHeader = (status, message, headers) =>
    typeof message === 'string'
      ? writeHead.call(res, status, message, keepRepeats(res, headers, earlyHeader))
      : writeHead.call(res, status, keepRepeats(res, headers ?? message, earlyHeader));
}

function afterEachChange(res: ServerResponse, listener: (name: string) => void): void {
  const methods = res as unknown as Methods;
  for (const setter of HEADER_SETTERS) {
    const change = methods[setter];
    methods[setter] = (...args) => {
      const result = change.apply(res, args);
      listener(String(args[0]).toLowerCase());
      return result;
    };
  }
}

/**
 * If a response has no header yet, Node sends every one that `writeHead` is given, even under a
 * repeated name. on-headers does so only for a flat list of names and values. Our own early header
 * is not counted, since the response would have none without us.
 */
function keepRepeats(
  res: ServerResponse,
  headers: unknown,
  earlyHeader: Hook['earlyHeader'],
): unknown {
  const isTheApps = (name: string) =>
    name !== earlyHeader?.[0] || res.getHeader(name) !== earlyHeader[1];
  if (!headers || res.getHeaderNames().some(isTheApps)) return headers;
  if (!Array.isArray(headers)) return Object.entries(headers).flat();
  return Array.isArray(headers[0]) ? headers.flat() : headers;
}
