import { html, type Html } from './html';
import type { Language } from './choose-language';

/** It is hidden until `browser/signed-in-notice.ts` finds that another tab has signed somebody in. */
export function signedInNotice({ text }: Language, sessionUrl: string, more: Html): Html {
  return html`<div role="status">
    <div id="signed-in-now" class="notice" data-session="${sessionUrl}" hidden>
      <p>
        ${text.someoneSignedIn} <span>${text.signedInAs} <strong></strong></span>
      </p>
      ${more}
    </div>
  </div>`;
}
