import { createHash } from 'node:crypto';
import type { Response } from 'express';
import { sendBody } from '../http/respond';
import type { Services } from '../services';
import { html, Html } from './html';
import { STYLE } from './style';

export type PageServices = Pick<Services, 'settings' | 'addresses'>;

export interface Page {
  readonly html: Html;
  readonly policy: string;
}

interface PageParts {
  readonly title: string;
  readonly content: Html;
  readonly head?: Html | undefined;
  readonly script?: InlineCode;
}

interface InlineCode {
  readonly element: Html;
  readonly hash: string;
}

export function inline(tag: 'script' | 'style', code: string): InlineCode {
  return {
    element: new Html(`<${tag}>${code}</${tag}>`),
    hash: `'sha256-${createHash('sha256').update(code).digest('base64')}'`,
  };
}

const style = inline('style', STYLE);

export function page({ addresses }: PageServices, parts: PageParts): Page {
  const { host } = new URL(addresses.origin);
  // No `form-action`: Chromium applies it to every redirect that follows, and Luminate's cannot be
  // listed. These pages hold nobody else's markup, so no form can be slipped into them.
  return {
    policy: [
      "default-src 'none'",
      `style-src ${style.hash}`,
      `script-src ${parts.script?.hash ?? "'none'"}`,
      "img-src 'self'",
      "frame-ancestors 'none'",
      "base-uri 'none'",
    ].join('; '),
    html: html`<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8" />
          <meta name="viewport" content="width=device-width, initial-scale=1" />
          <meta name="robots" content="noindex" />
          <meta name="turbo-visit-control" content="reload" />
          <title>${parts.title} · ${host}</title>
          ${style.element} ${parts.head}
        </head>
        <body>
          <main>
            <p class="site">${host}</p>
            <h1>${parts.title}</h1>
            ${parts.content}
          </main>
          ${parts.script?.element}
        </body>
      </html>`,
  };
}

/** The page's own policy replaces the app's, which knows nothing of Luminate or of our hashes. */
export function sendPage(res: Response, { html, policy }: Page): void {
  res.setHeader('Content-Security-Policy', policy);
  res.removeHeader('Content-Security-Policy-Report-Only');
  sendBody(res, 'text/html', html.text);
}

/** For a page with a form: under `no-referrer` its POST would carry `Origin: null`. */
export const NAMES_ITS_ORIGIN = html`<meta name="referrer" content="strict-origin" />`;
