import type { Request, Response } from 'express';
import { frameAncestorsOf } from '../http/app-policy';
import { isFramed } from '../http/request-kind';
import { sendBody } from '../http/respond';
import { html, type Html, type InlineCode } from './html';
import type { Language } from './choose-language';

export interface Page {
  readonly language: Language;
  readonly title: string;
  readonly content: Html;
  readonly head?: Html | false | undefined;
  readonly script?: InlineCode | undefined;
  /** The page moves on by itself, so it stays blank for its first second. */
  readonly isRelay?: boolean;
  /**
   * The page asks for no password, so it may be shown in any frame that the app's own pages may.
   */
  readonly mayBeFramed?: boolean;
}

/**
 * A page with a form needs this. Under the policy `no-referrer`, its POST would carry `Origin:
 * null`.
 */
export const NAMES_ITS_ORIGIN = html`<meta name="referrer" content="strict-origin" />`;

/** Without these comments Cloudflare scrambles an email address, and our CSP blocks its decoder. */
export function withPlainEmails(markup: Html): Html {
  return html`<!--email_off-->${markup}<!--/email_off-->`;
}

/**
 * Sends one of our pages. Its own CSP replaces the app's, which would block our inline style and
 * script.
 */
export function sendPage(req: Request, res: Response, page: Page): void {
  const { language, title, content, head, script, isRelay, mayBeFramed } = page;
  const { brand } = language;
  // The policy has no `form-action`. Chromium applies that to every redirect after a form, and we
  // cannot list the hosts that Luminate may pass through. These pages hold nobody else's markup, so
  // no form can be slipped into them.
  const policy = [
    "default-src 'none'",
    ...brand.policy,
    ...(script ? [`script-src ${script.hash}`, "connect-src 'self'"] : []),
    ...(mayBeFramed && isFramed(req) ? frameAncestorsOf(res) : ["frame-ancestors 'none'"]),
    "base-uri 'none'",
  ];
  res.setHeader('Content-Security-Policy', policy.join('; '));
  res.removeHeader('Content-Security-Policy-Report-Only');

  const main = html`<main>
    ${brand.header}
    <h1>${title}</h1>
    ${content}
  </main>`;
  // A relay's stylesheet comes last, because a script waits for any stylesheet before it.
  const document = html`<!doctype html>
    <html lang="${language.tag}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        ${brand.hints.head}
        <title>${title} · ${brand.siteName}</title>
        ${brand.style} ${!isRelay && brand.stylesheet} ${head}
      </head>
      <body ${brand.hints.body} class="${isRelay && 'relay'}">
        ${withPlainEmails(main)} ${script?.element} ${isRelay && brand.stylesheet}
      </body>
    </html>`;
  sendBody(res, 'text/html', document.text);
}
