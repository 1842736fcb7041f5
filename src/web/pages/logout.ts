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
