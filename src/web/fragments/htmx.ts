import { isErrorCode } from '../../errors';
import { queryValue } from '../http/request-target';
import { sendBody } from '../http/respond';
import { turnsAccountAway } from '../pages/error';
import { sendJsonError } from '../pages/send-error';
import { unsentFormNotice } from '../pages/unsent-form';
import type { FragmentLibrary } from './library';

/** htmx shows no error page, but obeys these headers whatever the status. */
export const htmx: FragmentLibrary = {
  kindOf: ({ headers }) => (headers['hx-request'] === 'true' ? 'fragment' : undefined),
  wantsPart: ({ headers }) => headers['hx-boosted'] !== 'true',

  loadPage(_req, res, url, failure) {
    res.setHeader('HX-Redirect', url);
    if (failure) sendJsonError(res, failure);
    else sendBody(res, 'text/html', '');
  },

  keepForm({ addresses }, res, failure) {
    const { error, language } = failure;
    const path = addresses.path('login', { notice: error.code, locale: language.locale });
    const swap = { path, target: 'body', swap: 'beforeend', push: 'false' };
    res.setHeader('HX-Location', JSON.stringify(swap));
    sendJsonError(res, failure);
  },

  keepPage(res, failure) {
    res.setHeader('HX-Reswap', 'none');
    sendJsonError(res, failure);
  },

  /**
   * htmx would put a page of ours inside the app's, so the browser is told to load it itself. The
   * exception is the notice that `keepForm` has sent htmx to fetch.
   */
  async replacePage({ addresses, languages, sessionCookie }, req, res, url) {
    const code = queryValue(req, 'notice');
    if (!isErrorCode(code)) return htmx.loadPage(req, res, url);
    // Without this header, an `hx-select` on the app's page would look for some other element in
    // the notice.
    res.setHeader('HX-Reselect', 'dialog');
    const language = languages.chooseOnOwnRoute(req);
    // The notice must arrive even if the session cannot be checked just now.
    const session = turnsAccountAway(code)
      ? await sessionCookie.currentSession(req).catch(() => undefined)
      : undefined;
    const notice = unsentFormNotice(addresses, { code, language, user: session?.user });
    sendBody(res, 'text/html', notice.text);
  },
};
