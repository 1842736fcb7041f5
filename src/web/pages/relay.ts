import type { ApiCall } from '../../luminate/requests';
import { hiddenInputs, html } from './html';
import { inline, NAMES_ITS_ORIGIN, page, type Page, type PageServices } from './layout';

// Submitted during load, so that Back skips the page. A fragment rides along through redirects.
const script = inline(
  'script',
  'const form=document.forms[0];form.action+=location.hash;form.submit()',
);

interface Relay {
  readonly title: string;
  readonly call: ApiCall;
  readonly method: 'GET' | 'POST';
  /** Where a browser without JavaScript goes by itself. Otherwise the visitor presses a button. */
  readonly withoutScript: string | undefined;
}

/** A form that posts itself to Luminate. */
export function relayPage(
  services: PageServices,
  { title, call, method, withoutScript }: Relay,
): Page {
  const refresh =
    withoutScript &&
    html`<noscript><meta http-equiv="refresh" content="0;url=${withoutScript}" /></noscript>`;
  return page(services, {
    title,
    script,
    head: html`${NAMES_ITS_ORIGIN}${refresh}`,
    content: html`<p>This takes a moment. If nothing happens, choose Continue.</p>
      <form method="${method.toLowerCase()}" action="${call.action}">
        ${hiddenInputs(call.fields)}
        <button type="submit">Continue</button>
      </form>`,
  });
}
