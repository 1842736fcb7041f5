import type { LuminateUser } from '../../user';
import type { Language } from './choose-language';
import { html, type Html } from './html';

/** Says which account a page is about. Without `serverApi` there is no name, so it gives the id. */
export function accountLine({ text }: Language, user: LuminateUser | undefined): Html | undefined {
  if (!user) return undefined;
  const name = [user.firstName, user.lastName].filter(Boolean).join(' ');
  return html`<p>
    ${name ? text.signedInAs : text.accountNumber} <strong>${name || user.consId}</strong>
  </p>`;
}
