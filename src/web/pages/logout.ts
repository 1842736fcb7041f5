import { hiddenInputs, html } from './html';
import { NAMES_ITS_ORIGIN, page, type Page, type PageServices } from './layout';

export function logoutPage(services: PageServices, returnTo: string): Page {
  return page(services, {
    title: 'Sign out?',
    head: NAMES_ITS_ORIGIN,
    content: html`<p>This signs you out of this site and of your supporter account.</p>
      <form method="post" action="${services.addresses.logoutPath}">
        ${hiddenInputs({ returnTo })}
        <button type="submit">Sign out</button>
      </form>
      <p class="after"><a href="${returnTo}">Cancel</a></p>`,
  });
}
