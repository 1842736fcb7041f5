// What a visitor sees when a guard has refused a form from the app's own pages. The browser still
// holds what they wrote, so the server stores nothing.
import { UNSENT_FORM } from '../../browser/built';
import type { LuminateSsoErrorCode } from '../../errors';
import type { Addresses } from '../http/addresses';
import { codeLine, explain } from './error';
import { html, inline, type Html } from './html';
import type { Language } from './choose-language';
import { withPlainEmails, type Page } from './layout';
import { signedInNotice } from './signed-in-notice';

const script = inline('script', UNSENT_FORM);

/**
 * The page that keeps a refused form. It is only for a POST from our own origin, because on a
 * reload Chromium would send another site's form again as if it were ours.
 */
export function unsentFormPage(
  language: Language,
  addresses: Addresses,
  code: LuminateSsoErrorCode,
): Page {
  const { text, locale, brand } = language;
  const needsSignIn = code === 'login_required';
  const signOutUrl = addresses.path('logout', {
    returnTo: addresses.formLoginPath(locale),
    locale,
  });
  const choice = html`<p>${text.unsentOtherAccount}</p>
    <p><a href="${signOutUrl}" target="_blank">${text.useAnotherAccount}</a></p>`;
  return {
    language,
    title: text.unsentTitle,
    mayBeFramed: true,
    script,
    content: html`<div id="unsent">
        <div id="${needsSignIn ? 'sign-in-first' : 'outage'}">
          ${advice(language, addresses, code)}
        </div>
        ${signedInNotice(language, addresses.path('session'), choice)}
      </div>
      <div id="sending" data-title="${text.sendingTitle}" hidden>
        <p>${text.sendingText}</p>
        <p>${text.stillLoadingText} ${text.downloadText}</p>
        <p><a href="${brand.homeUrl}" target="_top">${text.goHome}</a></p>
      </div>
      <button id="send" class="${needsSignIn && 'secondary'}" hidden>${text.sendAgain}</button>
      <div class="while-unsent">
        <p class="after">${text.unsentNoBack}</p>
        <noscript><p class="after">${text.unsentWithoutScript}</p></noscript>
        ${codeLine(language, code)}
      </div>`,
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
  const dialog = html`<dialog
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
  return withPlainEmails(dialog);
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
  const url = addresses.formLoginPath(locale);
  return html`<p>${text.unsentText}</p>
    <a class="button" href="${url}" target="_blank">${text.signInInNewTab}</a>`;
}
