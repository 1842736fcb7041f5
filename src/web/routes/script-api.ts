import type { Request, Response } from 'express';
import { z } from 'zod';
import { LuminateSsoError } from '../../errors';
import { scalar } from '../../luminate/answers';
import { nowInSeconds } from '../../luminate/timestamp';
import { hasBodyType, readFields } from '../http/request-body';
import { queryValue } from '../http/request-target';
import { sendJson } from '../http/respond';
import type { Services } from '../services';
import { admissionOf, outdatedAnswer } from '../trip/admission';
import { startSession } from './start-session';

const verifyBody = z.object({
  cons_id: scalar,
  timestamp: scalar.catch(''),
  signature: scalar.catch(''),
  login_test_url: scalar.catch(''),
  signed_in_before: scalar.optional().catch(undefined),
});

export async function verify(services: Services, req: Request, res: Response): Promise<void> {
  const { settings, sessionCookie, logoutMark } = services;
  // A browser that has made no trip has no id yet, and its reference in the log is made from that.
  if (services.signInLog) services.browserCookie.ensure(req, res);
  const fields = await readFields(req);
  // No form can send JSON, which stops forgery even in a browser that names no origin.
  const body = hasBodyType(req, 'json') ? verifyBody.safeParse(fields).data : undefined;
  const hasEvidence =
    settings.identityProof === 'back-channel' || (body?.timestamp && body.signature);
  if (!body || !hasEvidence) {
    throw new LuminateSsoError(
      'body_invalid',
      'Send application/json with cons_id, timestamp and signature.',
    );
  }

  const { cons_id: consId, timestamp, signature, login_test_url: loginTestUrl } = body;
  const current = await sessionCookie.strictSession(req);
  const admission = admissionOf(services, logoutMark.read(req), current, {
    consId,
    signedInBefore: body.signed_in_before,
    saidAt: Number(timestamp) || undefined,
  });
  if (admission === 'outdated') throw outdatedAnswer();
  if (admission === 'barred') {
    throw new LuminateSsoError(
      'logged_out',
      'The visitor has signed out here. Luminate has not confirmed its logout, or this proof is from before the sign-out.',
    );
  }

  const { user } = await startSession(services, req, res, {
    claim: { consId, timestamp, signature, loginTestUrl },
    sentAt: nowInSeconds(),
    current,
  });
  sendJson(res, { user });
}

/** With `?page=`, it also tells one of our pages whether the trip that left from it has ended. */
export async function session(
  { sessionCookie, browserCookie }: Services,
  req: Request,
  res: Response,
): Promise<void> {
  const user = (await sessionCookie.currentSession(req))?.user ?? null;
  sendJson(res, { user, ended: browserCookie.endOfTripFrom(req, queryValue(req, 'page')) });
}
