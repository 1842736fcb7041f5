import type { Request } from 'express';
import type { Reporter } from '../events';
import type { Settings } from '../options/schema';
import { createSessionServices, sealerFor, type SessionServices } from '../session/services';
import { AskedCookie } from './cookies/asked-cookie';
import { BrowserCookie } from './cookies/browser-cookie';
import { Cookie } from './cookies/cookie';
import { FetchedCookie } from './cookies/fetched-cookie';
import { LogoutMark } from './cookies/logout-mark';
import { SessionCookie } from './cookies/session-cookie';
import { libraryOf } from './fragments/library';
import { TURBO_HINTS } from './fragments/turbo';
import { Addresses } from './http/addresses';
import { senderOf, type Sender } from './http/origin';
import { requestKind, type RequestKind } from './http/request-kind';
import { Languages } from './pages/choose-language';
import { buildClientScript, type ClientScript } from './routes/client-script';
import { SignInLog } from './sign-in-log';
import { States } from './trip/state';

/** Everything that one `luminateSso()` call owns. */
export interface Services extends SessionServices {
  readonly addresses: Addresses;
  readonly senderOf: (req: Request) => Sender;
  readonly kindOf: (req: Request) => RequestKind;
  readonly clientScript: ClientScript;
  readonly languages: Languages;
  readonly states: States;
  readonly sessionCookie: SessionCookie;
  readonly browserCookie: BrowserCookie;
  readonly askedCookie: AskedCookie;
  readonly fetchedCookie: FetchedCookie;
  readonly logoutMark: LogoutMark;
  /** Present with the `onAttempt` option. */
  readonly signInLog: SignInLog | undefined;
}

export function createServices(settings: Settings, reporter: Reporter): Services {
  const sessionServices = createSessionServices(settings, reporter);
  const addresses = new Addresses(settings);
  const cookie = (suffix: string) =>
    new Cookie(settings.session.cookieName + suffix, settings.baseUrl);
  const askedCookie = new AskedCookie(cookie('_asked'));
  const logoutMark = new LogoutMark(cookie, askedCookie, settings);
  const browserCookie = new BrowserCookie(cookie('_browser'));
  const sessionCookie = new SessionCookie(cookie(''), { ...sessionServices, logoutMark });
  const sender = (req: Request) =>
    senderOf(
      req,
      addresses.origin,
      () => sessionCookie.isPresent(req) || !!browserCookie.idOf(req),
    );
  return {
    ...sessionServices,
    addresses,
    senderOf: sender,
    kindOf: (req) => requestKind(req, sender, libraryOf(req)?.kindOf(req)),
    clientScript: buildClientScript(settings, addresses),
    languages: new Languages(sessionServices, TURBO_HINTS),
    states: new States(sealerFor('state', settings), addresses),
    sessionCookie,
    browserCookie,
    askedCookie,
    fetchedCookie: new FetchedCookie(cookie('_fetched')),
    logoutMark,
    signInLog: settings.onAttempt && new SignInLog(settings.onAttempt, browserCookie, reporter),
  };
}
