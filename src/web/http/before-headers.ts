import type { ServerResponse } from 'node:http';
import onHeaders from 'on-headers';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'writeHead' | 'writeHeader' | (typeof HEADER_SETTERS)[number], Method>;

const HEADER_SETTERS = ['setHeader', 'appendHeader', 'removeHeader'] as const;

/**
 * Runs `listener` just before the response's headers are sent. Middleware that was mounted earlier
 * may have such a hook too, which runs after ours. `recheck` runs after each change that it makes.
 */
export function beforeHeaders(
  res: ServerResponse,
  listener: () => void,
  recheck?: () => void,
): void {
  const methods = res as unknown as Methods;
  const hasEarlierHook = Object.hasOwn(res, 'writeHead');
  onHeaders(res, () => {
    listener();
    if (recheck && hasEarlierHook) afterEachChange(methods, recheck);
  });

  // on-headers 1.1 drops the headers of `writeHead(200, undefined, headers)`, which Node accepts,
  // and does not know `writeHeader`, Node's older name for the method.
  const { writeHead } = methods;
  methods.writeHead = methods.writeHeader = (status, message, headers) =>
    typeof message === 'string'
      ? writeHead.call(res, status, message, headers)
      : writeHead.call(res, status, headers ?? message);
}

function afterEachChange(res: Methods, listener: () => void): void {
  for (const name of HEADER_SETTERS) {
    const change = res[name];
    res[name] = (...args) => {
      const result = change.apply(res, args);
      listener();
      return result;
    };
  }
}
