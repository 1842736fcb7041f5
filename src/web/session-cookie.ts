import type { Request, Response } from 'express';
import onHeaders from 'on-headers';
import { LuminateSsoError } from '../errors';
import type { Session } from '../session/format';
import { standingOf, type Standing } from '../session/standing';
import type { Site } from './site';

const CDN_CACHE_HEADER = /cdn-cache-control$|^(surrogate|edge)-control$|^x-accel-expires$/;

export function identify(site: Site, req: Request): Standing | Promise<Standing> {
  const cookies = site.sessionCookie.readAll(req);
  if (cookies.length === 0) return undefined;
  const now = Date.now();
  let newest: Session | undefined;
  for (const cookie of cookies) {
    const session = site.sessions.open(cookie, now);
    if (session && session.createdAt > (newest?.createdAt ?? 0)) newest = session;
  }
  return newest && standingOf(site, newest, now);
}

/** As `identify`, for a route that cannot go on during an outage. */
export async function currentSession(site: Site, req: Request): Promise<Session | undefined> {
  const standing = await identify(site, req);
  if (standing instanceof LuminateSsoError) throw standing;
  return standing;
}

export function writeSessionCookie(site: Site, res: Response, session: Session): void {
  const checkedAt = site.revalidation?.lastCheckedAt(session) ?? session.checkedAt;
  site.sessionCookie.write(
    res,
    site.sessions.seal({ ...session, checkedAt, renewedAt: Date.now() }),
  );
}

/**
 * Decides as the headers leave. By then the handler may have made the response cacheable, or been
 * so slow that the visitor has logged out and has a newer cookie.
 */
export function renewOnResponse(site: Site, res: Response, session: Session): void {
  onHeaders(res, () => {
    if (
      isPrivate(res) &&
      site.sessions.isLive(session, Date.now()) &&
      !site.revocations.isKnownRevoked(session)
    ) {
      writeSessionCookie(site, res, session);
      session.renewalSentAt = Date.now();
    }
  });
}

function isPrivate(res: Response): boolean {
  const control = String(res.getHeader('cache-control'));
  return (
    /private|no-store/i.test(control) &&
    !/public|s-maxage/i.test(control) &&
    !res
      .getHeaderNames()
      .some(
        (name) =>
          CDN_CACHE_HEADER.test(name) && !/private|no-store/i.test(String(res.getHeader(name))),
      )
  );
}
