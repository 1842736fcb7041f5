// What a visitor sees when a guard has refused a form from the app's own pages. The browser still
// holds what they wrote, so the server stores nothing.
import { UNSENT_FORM } from '../../browser/built';
import type { LuminateSsoErrorCode } from '../../errors';
import type { LuminateUser } from '../../user';
import type { Addresses } from '../http/addresses';
import { accountLine } from './account';
import { codeLine, explain, referenceLine, turnsAccountAway } from './error';
import { html, inline, type Html } from './html';
import type { Language } from './choose-language';
import { withPlainEmails, type Page } from './layout';
import { signedInNotice } from './signed-in-notice';

const script = inline('script', UNSENT_FORM);

/** Why a form was not sent, and whose session it came with. */
export interface FormRefusal {
  readonly code: LuminateSsoErrorCode;
  readonly language: Language;
  readonly user?: LuminateUser | undefined;
}

/**
 * The page that keeps a refused form. It is only for a POST from our own origin, because on a
 * reload Chromium would send another site's form again as if it were ours.
 */
export function unsentFormPage(
  addresses: Addresses,
  refusal: FormRefusal,
  { reference, sender }: { reference: string | undefined; sender: string | undefined },
): Page {
  const { code, language } = refusal;
  const { text, brand } = language;
  const needsAccount = code === 'login_required' || turnsAccountAway(code);
  return {
    language,
    title: text.unsentTitle,
    mayBeFramed: true,
    script,
    content: html`<p id="maybe-sent" data-title="${text.maybeSentTitle}" hidden>
        ${text.maybeSentText}
      </p>
      <div id="unsent">${advice(addresses, refusal)}</div>
      <div id="sending" data-title="${text.sendingTitle}" hidden>
        <p>${text.sendingText}</p>
        <p>${text.stillLoadingText} ${text.downloadText}</p>
        <p><a href="${brand.homeUrl}" target="_top">${text.goHome}</a></p>
      </div>
      <button id="send" class="${needsAccount && 'secondary'}" data-sender="${sender}" hidden>
        ${text.sendAgain}
      </button>
      <div class="while-unsent">
        <p class="after">${text.unsentNoBack}</p>
        <noscript><p class="after">${text.unsentWithoutScript}</p></noscript>
        ${codeLine(language, code)}${referenceLine(language, reference)}
      </div>`,
  };
}

/**
 * The notice for a refused form that Turbo or htmx sent. It is laid over the app's page, where the
 * form still is.
 */
export function unsentFormNotice(addresses: Addresses, refusal: FormRefusal): Html {
  const { text, tag } = refusal.language;
  // If the app's CSP blocks the script, Turbo still replaces a notice that has the same id, and most
  // browsers close it at the next click on the page.
  const dialog = html`<dialog
    id="luminate-sso-notice"
    open
    closedby="any"
    data-turbo-temporary
    role="alertdialog"
    lang="${tag}"
    aria-label="${text.unsentTitle}"
    style="position: fixed; top: 1rem; z-index: 2147483647; max-width: min(28rem, 80vw); max-height: 80vh; overflow: auto; overflow-wrap: anywhere"
  >
    <p><strong>${text.unsentTitle}</strong></p>
    ${advice(addresses, refusal)}
    <form method="dialog" style="margin-top: 1rem"><button autofocus>${text.close}</button></form>
    <script src="${addresses.path('client.js', { for: 'notice' })}"></script>
  </dialog>`;
  return withPlainEmails(dialog);
}

/**
 * The page that ends a sign-in in a second tab, and sends the visitor back to their form in the
 * first. Luminate may have signed in somebody else, with no password, so it says who.
 */
export function signedInPage(addresses: Addresses, language: Language, user: LuminateUser): Page {
  const { text } = language;
  return {
    language,
    title: text.signedInTitle,
    content: html`${accountLine(language, user)}
      <p>${text.unsentOtherAccount}</p>
      <p>${text.signedInText}</p>
      <p><a href="${changeAccountUrl(addresses, language)}">${text.useAnotherAccount}</a></p>`,
  };
}

/** `browser/form-advice.ts` shows the part that fits whoever is signed in at the time. */
function advice(addresses: Addresses, { code, language, user }: FormRefusal): Html {
  const { text, locale } = language;
  const isTurnedAway = turnsAccountAway(code);
  const reason = html`<p>${explain(language, code).text} ${text.unsentKeepOpen}</p>`;
  const changeAccount = html`<p>
    <a href="${changeAccountUrl(addresses, language)}" target="_blank">${text.useAnotherAccount}</a>
  </p>`;
  const signInFirst = html`<div id="sign-in-first" ${isTurnedAway && html`hidden`}>
    <p>${text.unsentText}</p>
    <a class="button" href="${addresses.formLoginPath(locale)}" target="_blank"
      >${text.signInInNewTab}</a
    >
  </div>`;
  const signedInNow = signedInNotice(
    language,
    addresses.path('session'),
    html`<p>${text.unsentOtherAccount}</p>
      ${changeAccount}`,
    isTurnedAway ? user?.consId : undefined,
  );

  if (code === 'login_required') return html`${signInFirst}${signedInNow}`;
  if (!isTurnedAway) return html`${reason}${signedInNow}`;
  return html`<div id="turned-away">${reason}${accountLine(language, user)}${changeAccount}</div>
    ${signInFirst}${signedInNow}`;
}

function changeAccountUrl(addresses: Addresses, { locale }: Language): string {
  return addresses.path('logout', { returnTo: addresses.formLoginPath(locale), locale });
}
