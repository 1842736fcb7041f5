import { hiddenInputs, html } from './html';
import type { Language } from './choose-language';
import { NAMES_ITS_ORIGIN, type Page } from './layout';

export function logoutPage(language: Language, action: string, returnTo: string): Page {
  const { text } = language;
  return {
    language,
    title: text.signOutTitle,
    head: NAMES_ITS_ORIGIN,
    content: html`<p>${text.signOutText}</p>
      <form method="post" action="${action}">
        ${hiddenInputs({ returnTo })}
        <button type="submit">${text.signOut}</button>
      </form>
      <p class="after"><a href="${returnTo}">${text.cancel}</a></p>`,
  };
}
