import type { Site } from '../site';
import { hiddenInputs, html } from './html';
import { NAMES_ITS_ORIGIN, page, type Page } from './layout';

export function logoutPage(site: Site, returnTo: string): Page {
  return page(site, {
    title: 'Sign out?',
    head: NAMES_ITS_ORIGIN,
    content: html`<p>This signs you out of this site and of your supporter account.</p>
      <form method="post" action="${site.logoutUrl}">
        ${hiddenInputs({ returnTo })}
        <button type="submit">Sign out</button>
      </form>
      <p class="after"><a href="${returnTo}">Cancel</a></p>`,
  });
}
