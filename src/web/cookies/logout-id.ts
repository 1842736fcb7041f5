// The id that each sign-out gives a browser: six bytes of its time in milliseconds, and three random
// ones. Up to format 4, all nine were random.
import { randomBytes } from 'node:crypto';

const TIME_BYTES = 6;

export function newLogoutId(): string {
  const bytes = randomBytes(9);
  bytes.writeUIntBE(Date.now(), 0, TIME_BYTES);
  return bytes.toString('base64url');
}

export function isLogoutId(text: string): boolean {
  return /^[\w-]{12}$/.test(text);
}

/**
 * Whether a browser with the id `held` has had the cookies of this sign-out, or of a later one. The
 * app or a CDN may have lost them, which leaves the browser no id, or an earlier one.
 */
export function hasHeardOf(held: string, signOutId = ''): boolean {
  if (!isLogoutId(held)) return false;
  // A time in the future is that of a random id, or of a clock that has since been put right.
  return held === signOutId || (timeOf(held) > timeOf(signOutId) && timeOf(held) <= Date.now());
}

function timeOf(id: string): number {
  return id ? Buffer.from(id, 'base64url').readUIntBE(0, TIME_BYTES) : 0;
}
