import type { Request } from 'express';
import { UNANSWERED_PARAMETER } from '../../browser/config';
import { asSsoError, LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import { errorFromCode } from '../../luminate/error-codes';
import { readBareLogin, readClaim, readRefusal } from '../../luminate/outcome';
import { verifyRedirect } from '../../luminate/redirect';
import { checkReplayWindow } from '../../luminate/timestamp';
import { queryValue, rawQuery } from '../http/request-target';
import type { Services } from '../services';
import type { CallbackAnswer } from './decide';
import { invalidState, type State } from './state';

/** Checks that a callback's query is Luminate's, is fresh, and is meant for this browser. */
export function readCallback(
  services: Services,
  req: Request,
):
  | { trip: State; answer: CallbackAnswer }
  | { trip: undefined; answer: CallbackAnswer & { kind: 'failure' } } {
  const { settings, states } = services;
  let claim;
  try {
    if (settings.bridgePage && queryValue(req, UNANSWERED_PARAMETER)) {
      throw unanswered(services, req);
    }
    const { parameters, timestamp: sentAt } = verifyRedirect(boundedQuery(req), settings);
    const trip = states.open(req, parameters.get('state') ?? '');
    if (!trip) throw invalidState();

    // A refused password signs nobody in, so its message is shown however late it comes.
    const isLogin = trip.step === 'password-sent';
    const bareLogin = isLogin && settings.bridgePage ? readBareLogin(parameters) : undefined;
    const code = isLogin && (bareLogin?.refusal ?? readRefusal(parameters));
    if (code) return { trip, answer: { kind: 'refusal', code } };

    checkState(services, req, trip);
    claim = bareLogin ? bareLogin.claim : readClaim(parameters);
    checkReplayWindow('redirect', sentAt, settings.replayWindowSeconds);
    if (bareLogin) return { trip, answer: { kind: 'password-taken', claim } };
    return {
      trip,
      answer: claim ? { kind: 'somebody', claim, sentAt } : { kind: 'nobody', sentAt },
    };
  } catch (error) {
    // The state has a seal of its own, so it says where to go even if the signature has failed.
    return { trip: states.open(req), answer: { kind: 'failure', claim, error: asSsoError(error) } };
  }
}

/** What the bridge page reports is not signed, so it can only choose the words of an error. */
function unanswered({ states, browserCookie }: Services, req: Request): LuminateSsoError {
  if (!browserCookie.matches(req, states.open(req)?.browserId)) return invalidState();
  const code = queryValue(req, 'code');
  if (code) return errorFromCode(code);
  return new LuminateSsoError(
    'luminate_unavailable',
    'The bridge page got no usable answer from loginTest.',
  );
}

function boundedQuery(req: Request): string {
  const query = rawQuery(req);
  if (query.length <= LIMITS.queryCharacters) return query;
  throw new LuminateSsoError(
    'query_too_long',
    `The callback's query is over ${LIMITS.queryCharacters} characters.`,
  );
}

function checkState({ browserCookie, logoutMark }: Services, req: Request, state: State): void {
  const { step, expiresAt, browserId, logoutId = '', wasMarked } = state;
  // A login form's state does not expire, since that page may stay open for as long as the browser
  // does.
  if (step !== 'password-sent' && Date.now() > expiresAt) {
    throw new LuminateSsoError(
      'state_expired',
      `The sign-in took over ${LIMITS.stateMs / 60_000} minutes.`,
    );
  }
  const mark = logoutMark.read(req);
  const predatesLogout = mark.logoutId !== logoutId || (wasMarked && mark.state === 'lifted');
  if (!browserCookie.matches(req, browserId) || predatesLogout) {
    throw new LuminateSsoError(
      'browser_mismatch',
      'The callback reached another browser than the one that began the sign-in, or one that has lost its cookie or signed out since.',
    );
  }
}
