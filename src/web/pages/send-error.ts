import type { NextFunction, Request, Response } from 'express';
import type { LuminateSsoError } from '../../errors';
import { errorPage, explain } from './error';
import type { Language } from './choose-language';
import { sendPage } from './layout';
import { unsentFormPage } from './unsent-form';
import type { LuminateUser } from '../../user';
import type { Services } from '../services';
import { makePrivate } from '../http/caching';
import { isRead } from '../http/request-kind';
import { sendJson } from '../http/respond';

export interface Failure {
  readonly error: LuminateSsoError;
  readonly language: Language;
  /** The person who was refused, if that is known. */
  readonly user?: LuminateUser | undefined;
  /**
   * Where the page's main button leads. With an empty string it reloads the page, and without a
   * value it leads to the home page.
   */
  readonly retryUrl?: string | undefined;
  /**
   * Gives the address for "Sign out to use another account". Making it costs an encryption, and
   * most pages do not show it.
   */
  readonly signOutUrl?: () => string;
  /** The request is a form from the app's own pages, which the visitor may send again. */
  readonly keepsForm?: boolean;
}

/** Answers with a page or JSON, as the request prefers. */
export async function sendError(
  services: Services,
  req: Request,
  res: Response,
  next: NextFunction,
  failure: Failure,
): Promise<void> {
  const { settings, addresses, sessionCookie, reporter } = services;
  const { error, keepsForm } = failure;
  if (res.headersSent) return;
  if (services.kindOf(req) === 'data') return sendJsonError(res, failure);

  setErrorStatus(res, error);
  const reference = services.signInLog?.referenceFor(req, res);
  const onError = settings.onError?.[error.code];
  if (onError) {
    try {
      // A bare next() would run the very handler that a guard has just refused.
      await onError(error, req, res, (passed: unknown) =>
        next(passed instanceof Error ? passed : error),
      );
      return;
    } catch (thrown) {
      reporter.hookThrew('onError', thrown);
    }
  }
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- onError may have begun to answer
  if (res.headersSent) return void res.end();
  if (!keepsForm) return sendPage(req, res, errorPage(failure, isRead(req), reference));
  const { code } = error;
  const cookie = code === 'login_required' ? undefined : sessionCookie.open(req, Date.now());
  const sender = cookie?.session.user.consId;
  sendPage(req, res, unsentFormPage(addresses, { ...failure, code }, { reference, sender }));
}

export function sendJsonError(res: Response, failure: Failure): void {
  const { error, language, retryUrl } = failure;
  const { code } = error;
  const loginUrl = code === 'login_required' ? retryUrl : undefined;
  setErrorStatus(res, error);
  sendJson(res, { error: code, message: explain(language, code).text, loginUrl });
}

export function setErrorStatus(res: Response, { status }: LuminateSsoError): void {
  makePrivate(res);
  res.statusCode = status;
  if (status === 503) res.setHeader('Retry-After', '5');
  // The rest of the body is never read, so the connection cannot be used again.
  if (status === 413) res.setHeader('Connection', 'close');
}
