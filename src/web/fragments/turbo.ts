import { isRead } from '../http/request-kind';
import { redirect, sendBody } from '../http/respond';
import { html } from '../pages/html';
import { sendHandOver } from '../pages/relay';
import { sendJsonError, setErrorStatus } from '../pages/send-error';
import { unsentFormNotice } from '../pages/unsent-form';
import type { FragmentLibrary } from './library';

/** Has Turbo load our pages and their links as a browser would, and take our style away afterwards. */
export const TURBO_HINTS = {
  head: html`<meta name="turbo-visit-control" content="reload" />`,
  body: html`data-turbo="false"`,
  style: html`data-turbo-track="dynamic"`,
};

export const turbo: FragmentLibrary = {
  kindOf(req) {
    const isForm = !isRead(req) && /turbo-stream/i.test(req.headers.accept ?? '');
    if (isForm || turbo.wantsPart(req)) return 'fragment';
    return 'x-turbo-request-id' in req.headers ? 'html-fetch' : undefined;
  },
  wantsPart: ({ headers }) => 'turbo-frame' in headers,

  loadPage(req, res, url, failure) {
    if (failure) sendHandOver(req, res, url, failure);
    else redirect(res, url, 303);
  },

  /** Turbo would put a page in the form's place. A stream adds to the page instead. */
  keepForm({ addresses }, res, failure) {
    const { error } = failure;
    const stream = html`<turbo-stream action="append" targets="body">
      <template>${unsentFormNotice(addresses, { ...failure, code: error.code })}</template>
    </turbo-stream>`;
    setErrorStatus(res, error);
    sendBody(res, 'text/vnd.turbo-stream.html', stream.text);
  },

  /** A Turbo frame ignores an answer that is not HTML, so JSON leaves the page as it is. */
  keepPage: sendJsonError,
};
