import type { Request } from 'express';
import { LuminateSsoError } from '../../errors';
import { readUpTo } from '../../io/read-stream';
import { LIMITS } from '../../limits';

/** A request line may name the host too, as in `GET http://host/path`. This drops that part. */
export function originForm(target: string): string {
  return target.startsWith('/') ? target : target.replace(/^https?:\/\/[^/?#]*\/?/i, '/');
}

/** The path and query that the request arrived with, before any router or rewrite. */
export function requestTarget(req: Request): string {
  return originForm((req as Partial<Request>).originalUrl ?? req.url);
}

/** The query as it was sent, whatever the app's `query parser` makes of it. */
export function rawQuery(req: Request): string {
  const target = requestTarget(req);
  const start = target.indexOf('?');
  return start < 0 ? '' : target.slice(start + 1);
}

export function queryValue(req: Request, name: string): string | undefined {
  return new URLSearchParams(rawQuery(req)).get(name) ?? undefined;
}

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

  const bytes = await readUpTo(req, LIMITS.bodyBytes).catch(() => {
    throw new LuminateSsoError('body_invalid', 'The request body was cut short.');
  });
  if (!bytes) throw tooLarge();
  return bytes.toString();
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
