import { isErrorCode } from '../../errors';
import { queryValue } from '../http/request-input';
import { sendBody } from '../http/respond';
import { sendJsonError } from '../pages/send-error';
import { unsentFormNotice } from '../pages/unsent-form';
import type { Library } from './library';

/** htmx shows no error page, but obeys these headers whatever the status. */
export const htmx: Library = {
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

  /** It would put our page inside the app's, so it gets only the notice that `keepForm` sent it for. */
  replacePage({ addresses, languages }, req, res, url) {
    const code = queryValue(req, 'notice');
    if (!isErrorCode(code)) return htmx.loadPage(req, res, url);
    // Or an `hx-select` of the app's page would look for something else in it.
    res.setHeader('HX-Reselect', 'dialog');
    const language = languages.chooseOnOwnRoute(req);
    sendBody(res, 'text/html', unsentFormNotice(language, addresses, code).text);
  },
};
