import { asSsoError, LuminateSsoError } from '../errors';
import type { Session } from './format';
import type { SessionServices } from './services';

/** A good session, nobody, or the outage that keeps us from knowing. */
export type Standing = Session | undefined | LuminateSsoError;

export function isSession(standing: Standing | Promise<Standing>): standing is Session {
  return !(!standing || standing instanceof LuminateSsoError || standing instanceof Promise);
}

/** Checks an opened session against revocations and Luminate, with a promise only if it must wait. */
export function standingOf(
  services: SessionServices,
  session: Session,
  now: number,
): Standing | Promise<Standing> {
  try {
    const isRevoked = services.revocations.isRevoked(session, now);
    const standing =
      isRevoked instanceof Promise
        ? isRevoked.then((answer) => revalidated(services, session, answer, now))
        : revalidated(services, session, isRevoked, now);
    return standing instanceof Promise ? standing.catch(asSsoError) : standing;
  } catch (error) {
    return asSsoError(error);
  }
}

function revalidated(
  { revalidation }: SessionServices,
  session: Session,
  isRevoked: boolean,
  now: number,
): Session | undefined | Promise<Session | undefined> {
  if (isRevoked) return undefined;
  const holds = revalidation?.stillHolds(session, now) ?? true;
  const standing = (stillHolds: boolean) => (stillHolds ? session : undefined);
  return holds instanceof Promise ? holds.then(standing) : standing(holds);
}
