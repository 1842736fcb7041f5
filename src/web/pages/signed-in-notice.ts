import { html, type Html } from './html';
import type { Language } from './choose-language';

/**
 * It is hidden until `browser/signed-in-notice.ts` finds that another tab has signed somebody in.
 * `knownId` is a person whom the page names already, and who is therefore no news.
 */
export function signedInNotice(
  { text }: Language,
  sessionUrl: string,
  more: Html,
  knownId = '',
): Html {
  return html`<div role="status">
    <div
      id="signed-in-now"
      class="notice"
      data-session="${sessionUrl}"
      data-known="${knownId}"
      hidden
    >
      <p>
        ${text.someoneSignedIn}
        <span data-name="${text.signedInAs}" data-number="${text.accountNumber}"></span>
        <strong></strong>
      </p>
      ${more}
    </div>
  </div>`;
}
