import { Readable } from 'node:stream';
import type { Request } from 'express';
import readRawBody from 'raw-body';
import { fieldOf, LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';

export function hasBodyType({ headers }: Request, type: 'json' | 'x-www-form-urlencoded'): boolean {
  return headers['content-type']?.split(';')[0]?.trim().toLowerCase() === `application/${type}`;
}

/** The fields of a JSON or form body, whether or not the app has parsed it already. */
export async function readFields(req: Request): Promise<Record<string, unknown>> {
  const body = await readBody(req);
  if (typeof body !== 'string') return Object(body) as Record<string, unknown>;
  if (hasBodyType(req, 'x-www-form-urlencoded')) {
    return Object.fromEntries(new URLSearchParams(body));
  }
  if (!hasBodyType(req, 'json') || body === '') return {};
  try {
    return Object(JSON.parse(body)) as Record<string, unknown>;
  } catch {
    throw new LuminateSsoError('body_invalid', 'The request body is not JSON.');
  }
}

async function readBody(req: Request): Promise<unknown> {
  if (Number(req.headers['content-length']) > LIMITS.bodyBytes) throw tooLarge();

  if (req.readableEnded) {
    const parsed: unknown = Buffer.isBuffer(req.body) ? req.body.toString() : (req.body ?? '');
    if (sizeOf(parsed) > LIMITS.bodyBytes) throw tooLarge();
    return parsed;
  }

  // If other middleware listens to the data, it would flow past before the iterator has begun.
  req.pause();
  // Express's own parsers would read the rest of a body that is too large, however long it is. The
  // iterator works even if other middleware has paused the request, or has set its encoding.
  const bytes = Readable.from(req.iterator({ destroyOnReturn: false }), { objectMode: false });
  // raw-body stops listening at the limit, and the client may leave after that.
  bytes.on('error', () => undefined);
  return readRawBody(bytes, { limit: LIMITS.bodyBytes, encoding: true }).catch((error: unknown) => {
    if (fieldOf(error, 'status') === 413) throw tooLarge();
    throw new LuminateSsoError('body_invalid', 'The request body was cut short.');
  });
}

function sizeOf(parsed: unknown): number {
  try {
    return Buffer.byteLength(typeof parsed === 'string' ? parsed : JSON.stringify(parsed));
  } catch {
    // The body is nested too deeply to be measured, so it counts as too large.
    return Infinity;
  }
}

function tooLarge(): LuminateSsoError {
  return new LuminateSsoError(
    'body_too_large',
    `The request body is over ${LIMITS.bodyBytes} bytes.`,
  );
}
