import type { Request, Response } from 'express';
import { RELAY } from '../../browser/built';
import type { ApiCall } from '../../luminate/requests';
import { hiddenInputs, html, inline } from './html';
import type { Language } from './choose-language';
import { NAMES_ITS_ORIGIN, sendPage, type Page } from './layout';
import { setErrorStatus, type Failure } from './send-error';
import { tripEndTemplate, type TripStatus } from './trip-end';

// The form is sent while the page loads, so that Back skips the page. The `#fragment` is added to
// its URL, and the browser carries it through the redirects.
const SEND_FORM = 'const form=document.forms[0];form.action+=location.hash;form.submit()';
// A refresh would drop the `#fragment`.
const GO_ON =
  "addEventListener('load',()=>{const to=new URL(document.getElementById('onward').dataset.url);" +
  'to.hash=to.hash||location.hash;location.replace(to)})';
const goesOn = inline('script', `${RELAY};${GO_ON}`);
const sendsForm = inline('script', `${RELAY};${SEND_FORM}`);

export interface Relay {
  readonly isLogout: boolean;
  readonly call: ApiCall;
  readonly method: 'GET' | 'POST';
  /** Where a browser without JavaScript goes by itself. Otherwise the visitor presses a button. */
  readonly withoutScript: string | undefined;
  /** The form leads to a page that is of no use without JavaScript. */
  readonly needsScript?: boolean;
  readonly status: TripStatus;
}

const refreshTo = (url: string) => html`<meta http-equiv="refresh" content="0;url=${url}" />`;

/** The relay page, which passes the browser on to Luminate with a form that sends itself. */
export function relayPage(language: Language, relay: Relay): Page {
  const { text, brand } = language;
  const { isLogout, call, method, withoutScript, needsScript, status } = relay;
  const scriptAdvice = html`<noscript>
    <h1>${text.scriptNeededTitle}</h1>
    <p>${text.scriptNeededText}</p>
    <a class="button" href="${brand.homeUrl}">${text.goHome}</a>
  </noscript>`;
  return {
    language,
    title: isLogout ? text.signingOutTitle : text.checkingTitle,
    isRelay: true,
    script: sendsForm,
    head: html`${NAMES_ITS_ORIGIN}${withoutScript && html`<noscript>${refreshTo(withoutScript)}</noscript>`}`,
    content: html`${needsScript && !withoutScript && scriptAdvice}
      <p>${text.waitText}</p>
      <form method="${method.toLowerCase()}" action="${call.action}">
        ${hiddenInputs(call.fields)}
        <button type="submit">${text.continue}</button>
      </form>
      ${tripEndTemplate(language, status, isLogout)}`,
  };
}

/** A page that does the work of a redirect to `url`, and says so if that leads to a download. */
export function onwardPage(language: Language, url: string, status: TripStatus): Page {
  return {
    language,
    title: language.text.waitTitle,
    isRelay: true,
    script: goesOn,
    head: html`<noscript id="onward" data-url="${url}">${refreshTo(url)}</noscript>`,
    content: html`${tripEndTemplate(language, status)}`,
  };
}

/**
 * Answers a script that has fetched a page in order to show it. Once it is shown, this page has the
 * browser itself load `url`. It uses no script, since the CSP of the app's page may still be in
 * force.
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
