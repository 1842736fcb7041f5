import { contactLine } from './error';
import { hiddenInputs, html } from './html';
import type { Language } from './choose-language';
import { KEEPS_FRAGMENT, keepsFragment } from './keep-fragment';
import { NAMES_ITS_ORIGIN, type Page } from './layout';

export function logoutPage(language: Language, action: string, returnTo: string): Page {
  const { text } = language;
  return {
    language,
    title: text.signOutTitle,
    script: keepsFragment,
    head: NAMES_ITS_ORIGIN,
    content: html`<p>${text.signOutText}</p>
      <form method="post" action="${action}" ${KEEPS_FRAGMENT}>
        ${hiddenInputs({ returnTo })}
        <button type="submit">${text.signOut}</button>
      </form>
      <p class="after"><a href="${returnTo}">${text.cancel}</a></p>`,
  };
}

/** The end of a sign-out after which Luminate may still have the visitor logged in. */
export function unconfirmedLogoutPage(
  language: Language,
  retryUrl: string,
  returnTo: string,
): Page {
  const { text } = language;
  return {
    language,
    title: text.unconfirmedTitle,
    script: keepsFragment,
    content: html`<p>${text.unconfirmedText}</p>
      <p>${text.unconfirmedAdvice}</p>
      <a class="button" href="${retryUrl}" ${KEEPS_FRAGMENT}>${text.tryAgain}</a>
      <p class="after"><a href="${returnTo}" ${KEEPS_FRAGMENT}>${text.continue}</a></p>
      ${contactLine(language)}`,
  };
}
