// What a visitor sees when a guard has refused a form from the app's own pages. The browser still
// holds what they wrote, so the server stores nothing.
import { UNSENT_FORM } from '../../browser/built';
import type { LuminateSsoErrorCode } from '../../errors';
import type { Addresses } from '../http/addresses';
import { codeLine, explain } from './error';
import { html, inline, type Html } from './html';
import type { Language } from './choose-language';
import type { Page } from './layout';

const script = inline('script', UNSENT_FORM);

export interface KeptForm {
  /**
   * Who may have the form sent automatically after they sign in: a `cons_id`, `*` for anybody, or
   * an empty string for nobody.
   */
  readonly author: string;
}

/**
 * The page that keeps a refused form. It is only for a POST from our own origin, because on a
 * reload Chromium would send another site's form again as if it were ours.
 */
export function unsentFormPage(
  language: Language,
  addresses: Addresses,
  code: LuminateSsoErrorCode,
  { author }: KeptForm,
): Page {
  const { text } = language;
  return {
    language,
    title: text.unsentTitle,
    mayBeFramed: true,
    script,
    content: html`${advice(language, addresses, code)}
      <p id="other" class="alert" role="alert" hidden>${text.unsentOtherAccount}</p>
      <button
        id="send"
        class="${code === 'login_required' && 'secondary'}"
        data-session="${addresses.path('session')}"
        data-author="${author}"
        hidden
      >
        ${text.sendAgain}
      </button>
      <p class="after">${text.unsentNoBack}</p>
      <noscript><p class="after">${text.unsentWithoutScript}</p></noscript>
      ${codeLine(language, code)}`,
  };
}

/**
 * The notice for a refused form that Turbo or htmx sent. It is laid over the app's page, where the
 * form still is.
 */
export function unsentFormNotice(
  language: Language,
  addresses: Addresses,
  code: LuminateSsoErrorCode,
): Html {
  const { text, tag } = language;
  return html`<dialog
    open
    role="alertdialog"
    lang="${tag}"
    aria-label="${text.unsentTitle}"
    style="position: fixed; top: 1rem; z-index: 2147483647; max-width: min(28rem, 80vw)"
  >
    <p><strong>${text.unsentTitle}</strong></p>
    ${advice(language, addresses, code)}
    <form method="dialog" style="margin-top: 1rem"><button autofocus>${text.close}</button></form>
  </dialog>`;
}

/**
 * The page that ends a sign-in in a second tab, and sends the visitor back to their form in the
 * first.
 */
export function signedInPage(language: Language): Page {
  const { text } = language;
  return { language, title: text.signedInTitle, content: html`<p>${text.signedInText}</p>` };
}

function advice(language: Language, addresses: Addresses, code: LuminateSsoErrorCode): Html {
  const { text, locale } = language;
  if (code !== 'login_required') {
    return html`<p>${explain(language, code).text} ${text.unsentKeepOpen}</p>`;
  }
  const url = addresses.path('login', { for: 'form', locale });
  return html`<p>${text.unsentText}</p>
    <a class="button" href="${url}" target="_blank">${text.signInInNewTab}</a>`;
}
