import { statusOf, type LuminateSsoErrorCode } from '../../errors';
import { accountLine } from './account';
import { html, type Html } from './html';
import type { Language } from './choose-language';
import { KEEPS_FRAGMENT, keepsFragment } from './keep-fragment';
import type { Page } from './layout';
import type { Failure } from './send-error';

const TOPICS = {
  login_required: 'loginRequired',
  group_required: 'groupRequired',
  access_denied: 'accessDenied',
  login_refused: 'loginRefused',
  logged_out: 'loggedOut',
  cookies_required: 'cookiesRequired',
  outside_replay_window: 'tooLate',
  path_refused: 'pathRefused',
  cross_origin: 'crossOrigin',
} as const satisfies Partial<Record<LuminateSsoErrorCode, string>>;

/** Whether the error turns a known person away, so that another account might get in. */
export function turnsAccountAway(code: LuminateSsoErrorCode): boolean {
  return ['group_required', 'access_denied', 'login_refused'].includes(code);
}

/** What the visitor is told. An error's own message is for the operator alone. */
export function explain({ text }: Language, code: LuminateSsoErrorCode) {
  const general = statusOf(code) >= 500 ? 'outage' : 'failure';
  const topic = code in TOPICS ? TOPICS[code as keyof typeof TOPICS] : general;
  return { title: text[`${topic}Title`], text: text[`${topic}Text`] };
}

/** Only a page that was read has a script. It may reload the page, which would send a form again. */
export function errorPage(failure: Failure, wasRead: boolean, reference: string | undefined): Page {
  const { error, language } = failure;
  const explanation = explain(language, error.code);
  return {
    language,
    title: explanation.title,
    mayBeFramed: true,
    script: wasRead ? keepsFragment : undefined,
    content: html`<p>${explanation.text}</p>
      ${turnsAccountAway(error.code) && accountLine(language, failure.user)} ${waysOn(failure)}
      ${contactLine(language)}
      ${codeLine(language, error.code)}${referenceLine(language, reference)}`,
  };
}

function waysOn({ error: { code }, language, retryUrl, signOutUrl }: Failure): Html[] {
  const { text, brand } = language;
  // Links have the target `_top`, because a sign-in cannot take place inside a frame.
  const button = (url: string, label: string, more?: Html) =>
    html`<a class="button" href="${url}" ${url && html`target="_top"`}${more}>${label}</a>`;

  const goHome = button(brand.homeUrl, text.goHome);
  if (signOutUrl && turnsAccountAway(code)) {
    return [goHome, link(signOutUrl(), text.useAnotherAccount, KEEPS_FRAGMENT)];
  }
  if (retryUrl === undefined) return [goHome];
  const label = code === 'login_required' ? text.signIn : text.tryAgain;
  // Trying again cannot help if Luminate has no record for this session, and a new sign-in may.
  const signOut =
    signOutUrl && code === 'profile_unavailable'
      ? [link(signOutUrl(), text.signOut, KEEPS_FRAGMENT)]
      : [];
  return [button(retryUrl, label, KEEPS_FRAGMENT), ...signOut, link(brand.homeUrl, text.home)];
}

function link(url: string, label: string, more?: Html): Html {
  return html`<p class="after"><a href="${url}" target="_top" ${more}>${label}</a></p>`;
}

export function contactLine({ text, brand }: Language): Html | undefined {
  return brand.contactUrl ? link(brand.contactUrl, text.contactUs) : undefined;
}

export function codeLine({ text }: Language, code: LuminateSsoErrorCode): Html {
  return html`<p class="after">${text.codeLabel} <code>${code}</code></p>`;
}

/** What a visitor reads out on the phone, so that their entry in the sign-in log can be found. */
export function referenceLine({ text }: Language, reference: string | undefined): Html | undefined {
  if (!reference) return undefined;
  return html`<p class="after">${text.referenceLabel} <strong>${reference}</strong></p>`;
}
