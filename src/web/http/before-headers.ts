import type { ServerResponse } from 'node:http';
import onHeaders from 'on-headers';

/** Runs `listener` just before the response's headers are sent. */
export function beforeHeaders(res: ServerResponse, listener: () => void): void {
  onHeaders(res, listener);
  // on-headers 1.1 drops the headers of `writeHead(200, undefined, headers)`, which Node accepts.
  const writeHead = res.writeHead.bind(res) as (...args: unknown[]) => ServerResponse;
  res.writeHead = (status: number, message?: unknown, headers?: unknown) =>
    typeof message === 'string'
      ? writeHead(status, message, headers)
      : writeHead(status, headers ?? message);
}
