import { LuminateSsoError } from '../errors';
import type { LuminateClient } from '../luminate/client';
import { toLoginHandle } from '../luminate/login-handle';
import { isConsId, verifyProof, type Claim } from '../luminate/proof';
import { checkReplayWindow, nowInSeconds } from '../luminate/timestamp';
import type { SessionServices } from './services';

/**
 * Throws unless the claim is true and is being used for the first time. `sentAt` dates a claim
 * that the back channel vouches for, since that has no signed timestamp of its own.
 */
export async function proveIdentity(
  { settings, client, store }: Pick<SessionServices, 'settings' | 'client' | 'store'>,
  claim: Claim,
  sentAt: number,
): Promise<void> {
  const window = settings.replayWindowSeconds;
  let timestamp = sentAt;
  if (settings.identityProof === 'back-channel') {
    await askBackChannel(client, claim);
  } else {
    timestamp = verifyProof(claim, settings);
    checkReplayWindow('identity proof', timestamp, window);
  }

  // The key is made of the id and the time, since one signature can be spelt in several ways. The
  // entry is kept for twice the replay window, for instances whose clocks are behind.
  const ttlSeconds = Math.max(timestamp - nowInSeconds(), 0) + 2 * window + 1;
  if (!(await store.add(`proof:${claim.consId}:${timestamp}`, '1', ttlSeconds))) {
    throw spentProof();
  }
}

export function spentProof(): LuminateSsoError {
  return new LuminateSsoError('proof_spent', 'This identity proof has been used already.');
}

async function askBackChannel(
  client: LuminateClient,
  { consId, loginTestUrl }: Claim,
): Promise<void> {
  if (isConsId(consId) && (await client.answersWith(toLoginHandle(loginTestUrl), consId))) return;
  throw new LuminateSsoError(
    'back_channel_failed',
    'login_test_url did not answer with this person. If every sign-in fails, this site cannot ' +
      "use identityProof: 'back-channel'.",
  );
}
