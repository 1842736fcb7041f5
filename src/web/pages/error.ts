import type { LuminateSsoError, LuminateSsoErrorCode } from '../../errors';
import { html } from './html';
import { page, type Page, type PageServices } from './layout';

interface Explanation {
  readonly title: string;
  readonly text: string;
}

const TRY_AGAIN = 'Please try again. If it keeps happening, tell us the code below.';

const EXPLANATIONS: Partial<Record<LuminateSsoErrorCode, Explanation>> = {
  login_required: { title: 'Please sign in', text: 'You need to sign in first.' },
  group_required: {
    title: 'This page is not open to you',
    text: 'You are signed in, but your account is not in a group that may see this page.',
  },
  login_refused: {
    title: 'This account cannot sign in here',
    text: 'If you think that is a mistake, please contact us.',
  },
  logged_out: { title: 'You have signed out', text: 'Please sign in again to carry on.' },
  cookies_required: {
    title: 'Cookies are needed to sign in',
    text: 'Please allow cookies for this site in your browser, then try again.',
  },
  outside_replay_window: {
    title: 'The sign-in did not arrive in time',
    text: `Your connection may be slow, or our clock may be off. ${TRY_AGAIN}`,
  },
  cross_origin: {
    title: 'That request came from another site',
    text: 'Nothing was changed. If you meant to do this, try again from here.',
  },
};

const OUTAGE: Explanation = {
  title: 'Sign-in is unavailable just now',
  text: 'The fault is ours, and your request was not completed. Please try again in a moment.',
};
const FAILURE: Explanation = { title: 'That did not work', text: TRY_AGAIN };

/** What the visitor is told. The error's own message is for the operator alone. */
export function explain({ code, status }: LuminateSsoError): Explanation {
  return EXPLANATIONS[code] ?? (status >= 500 ? OUTAGE : FAILURE);
}

export function errorPage(services: PageServices, error: LuminateSsoError, retryUrl: string): Page {
  const { title, text } = explain(error);
  const isWrongAccount = error.code === 'group_required' || error.code === 'login_refused';
  const [url, label] = isWrongAccount
    ? [services.addresses.logoutPath, 'Sign out to use another account']
    : [retryUrl, 'Try again'];
  return page(services, {
    title,
    content: html`<p>${text}</p>
      <a class="button" href="${url}">${label}</a>
      <p class="after">
        <a href="${services.addresses.home}">Home</a> · Code: <code>${error.code}</code>
      </p>`,
  });
}
