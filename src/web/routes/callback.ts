import { setTimeout as sleep } from 'node:timers/promises';
import { asSsoError, LuminateSsoError, type LuminateSsoErrorCode } from '../../errors';
import { LIMITS } from '../../limits';
import { readOutcome } from '../../luminate/outcome';
import type { Claim } from '../../luminate/proof';
import { verifyRedirect } from '../../luminate/redirect';
import { checkReplayWindow } from '../../luminate/timestamp';
import type { Session } from '../../session/format';
import { proveIdentity } from '../../session/identity';
import type { Exchange } from '../exchange';
import { endTrip, failTrip, goToStart } from '../journey';
import { rawQuery } from '../request-input';
import { currentSession } from '../session-cookie';
import { startSession } from '../start-session';
import { invalidState, type Trip } from '../trip';
import { goToLoginPage } from './login-page';

/** Failures that an honest visitor can meet, and that a second try mends. */
const INNOCENT: readonly LuminateSsoErrorCode[] = [
  'outside_replay_window',
  'state_expired',
  'browser_mismatch',
  'proof_spent',
];

export async function callback(exchange: Exchange): Promise<void> {
  const { site, req } = exchange;
  let current;
  try {
    current = await currentSession(site, req);
    await complete(exchange, current);
  } catch (error) {
    await recover(exchange, current, asSsoError(error));
  }
}

async function complete(exchange: Exchange, current: Session | undefined): Promise<void> {
  const { site, req } = exchange;
  const query = rawQuery(req);
  if (query.length > LIMITS.queryCharacters) {
    throw new LuminateSsoError(
      'query_too_long',
      `The callback's query is over ${LIMITS.queryCharacters} characters.`,
    );
  }
  const { parameters, timestamp } = verifyRedirect(query, site.settings);
  checkReplayWindow('redirect', timestamp, site.settings.replayWindowSeconds);
  const trip = boundTrip(exchange, parameters.get('state') ?? '');
  const outcome = readOutcome(parameters, trip.password === 'sent');

  if (typeof outcome === 'object') {
    await accept(exchange, outcome, timestamp, current);
  } else if (current) {
    if (trip.purpose === 'recheck') {
      await site.revocations.revokeSession(current, 'luminate_logout');
    }
  } else if (trip.purpose === 'login') {
    return goToLoginPage(exchange, {
      ...trip,
      password: outcome === 'wrong_password' ? 'wrong' : undefined,
    });
  }
  endTrip(exchange, trip);
}

function boundTrip({ site, req }: Exchange, state: string): Trip {
  const trip = site.trips.open(req, state);
  if (!trip) throw invalidState();
  if (Date.now() > trip.expiresAt) {
    throw new LuminateSsoError(
      'state_expired',
      `The sign-in took over ${LIMITS.stateMs / 60_000} minutes.`,
    );
  }
  if (!site.binding.matches(req, trip.binding)) {
    throw new LuminateSsoError(
      'browser_mismatch',
      'The callback reached another browser than the one that began the sign-in, or its cookie was lost.',
    );
  }
  return trip;
}

async function accept(
  exchange: Exchange,
  claim: Claim,
  sentAt: number,
  current: Session | undefined,
): Promise<void> {
  const { site, req, res } = exchange;
  // Another tab was quicker, or this is a recheck. The session stands, and the proof is used up.
  if (current?.user.consId === claim.consId) return proveIdentity(site, claim, sentAt);

  const lostSessions =
    site.sessionCookie.readAll(req).length > 0 ? 0 : site.binding.recentSignIns(req);
  if (lostSessions > LIMITS.restarts) {
    throw new LuminateSsoError(
      'cookies_required',
      'The session cookie keeps being set and never comes back. A proxy or CDN probably drops it.',
    );
  }
  await startSession(exchange, { claim, sentAt, current });
  site.binding.noteSignIn(req, res, lostSessions + 1);
}

async function recover(
  exchange: Exchange,
  current: Session | undefined,
  error: LuminateSsoError,
): Promise<void> {
  const { site, req } = exchange;
  // The state seals itself, so it says where to go even when the signature has failed.
  const trip = site.trips.open(req);
  const isInnocent = INNOCENT.includes(error.code);

  // Back or a reload has brought a signed-in visitor to a callback that is used up.
  if (trip && current && trip.purpose !== 'recheck') {
    if (!isInnocent) site.reporter.error(error);
    return endTrip(exchange, trip);
  }
  if (!trip || !isInnocent) return failTrip(exchange, trip, error);

  const restarts = trip.restarts + 1;
  if (restarts <= LIMITS.restarts) {
    site.reporter.emit({ type: 'restart', code: error.code, message: error.message });
  } else if (error.code !== 'proof_spent') {
    return failTrip(exchange, trip, error);
  }
  // Luminate gives one person the same proof for a whole second. Another tab may be signing in with
  // it, so even with no restart left, the start step gets a last look for that session.
  if (error.code === 'proof_spent') await sleep(1000 * Math.min(restarts, 2));
  goToStart(exchange, { ...trip, restarts, password: undefined });
}
