import type { Request, Response } from 'express';
import type { ApiCall } from '../../luminate/requests';
import { hiddenInputs, html, inline } from './html';
import type { Language } from './choose-language';
import { NAMES_ITS_ORIGIN, sendPage, type Page } from './layout';
import { setErrorStatus, type Failure } from './send-error';

// Submitted during load, so that Back skips the page. A fragment rides along through redirects.
const script = inline(
  'script',
  'const form=document.forms[0];form.action+=location.hash;form.submit()',
);

interface Relay {
  readonly isLogout: boolean;
  readonly call: ApiCall;
  readonly method: 'GET' | 'POST';
  /** Where a browser without JavaScript goes by itself. Otherwise the visitor presses a button. */
  readonly withoutScript: string | undefined;
}

const refreshTo = (url: string) => html`<meta http-equiv="refresh" content="0;url=${url}" />`;

/** A form that sends itself to Luminate. */
export function relayPage(language: Language, relay: Relay): Page {
  const { text } = language;
  const { isLogout, call, method, withoutScript } = relay;
  return {
    language,
    title: isLogout ? text.signingOutTitle : text.checkingTitle,
    isRelay: true,
    script,
    head: html`${NAMES_ITS_ORIGIN}${withoutScript && html`<noscript>${refreshTo(withoutScript)}</noscript>`}`,
    content: html`<p>${text.waitText}</p>
      <form method="${method.toLowerCase()}" action="${call.action}">
        ${hiddenInputs(call.fields)}
        <button type="submit">${text.continue}</button>
      </form>`,
  };
}

/**
 * For a script that fetched a page in order to show it. Once shown, this has the browser itself
 * load `url`. It uses no script, since the policy of the app's page may still be in force.
 */
export function sendHandOver(
  req: Request,
  res: Response,
  url: string,
  { error, language }: Failure,
): void {
  const { text } = language;
  setErrorStatus(res, error);
  sendPage(req, res, {
    language,
    title: text.checkingTitle,
    isRelay: true,
    head: refreshTo(url),
    content: html`<p>${text.waitText}</p>
      <a class="button" href="${url}">${text.continue}</a>`,
  });
}
