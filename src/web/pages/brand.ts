import { domainToUnicode } from 'node:url';
import type { Settings } from '../../options/schema';
import { html, inline, type Html } from './html';
import { styleFor } from './style';

/** The parts of every page that the `pages` option decides. They are made once for each locale. */
export interface Brand {
  readonly siteName: string;
  readonly homeUrl: string;
  readonly contactUrl: string | undefined;
  readonly header: Html;
  readonly style: Html;
  readonly stylesheet: Html | undefined;
  /** Markup that tells Turbo how to treat our pages, in case it is running the app's. */
  readonly hints: Record<'head' | 'body' | 'style', Html>;
  /** The CSP directives that let the styles, the logo and any fonts load. */
  readonly policy: readonly string[];
}

export function createBrand(
  { pages, baseUrl }: Settings,
  hints: Brand['hints'],
  locale = '',
): Brand {
  const { stylesheetUrl, color } = pages;
  const own = pages.byLocale?.[locale];
  const { hostname, port, pathname } = new URL(`${baseUrl}/`);
  const host = domainToUnicode(hostname) + (port && `:${port}`);
  const siteName = own?.siteName ?? pages.siteName ?? host;
  const logoUrl = own?.logoUrl ?? pages.logoUrl;
  const style = inline('style', styleFor(color), hints.style);
  const sourceOf = (url: string) => (url.startsWith('/') ? "'self'" : new URL(url).origin);
  // A logo may redirect to a CDN, and a stylesheet's imports, fonts and images may come from one.
  const logos = logoUrl ? [sourceOf(logoUrl), 'https:'] : [];
  const styles = stylesheetUrl ? [sourceOf(stylesheetUrl), 'https:'] : [];
  const assets = stylesheetUrl ? [...styles, 'data:'] : [];
  const directive = (name: string, ...sources: string[]) => [name, ...new Set(sources)].join(' ');

  return {
    siteName,
    homeUrl: own?.homeUrl ?? pages.homeUrl ?? pathname,
    contactUrl: own?.contactUrl ?? pages.contactUrl,
    hints,
    header: html`<p class="site">${logoAndName(siteName, logoUrl, pages.logoShowsName)}</p>`,
    style: style.element,
    stylesheet: stylesheetUrl ? html`<link rel="stylesheet" href="${stylesheetUrl}" />` : undefined,
    policy: [
      directive('style-src', style.hash, ...styles),
      directive('img-src', "'self'", ...logos, ...assets),
      ...(stylesheetUrl ? [directive('font-src', "'self'", ...assets)] : []),
    ],
  };
}

function logoAndName(siteName: string, logoUrl: string | undefined, logoShowsName: boolean): Html {
  if (logoUrl && logoShowsName) return html`<img src="${logoUrl}" alt="${siteName}" />`;
  return html`${logoUrl && html`<img src="${logoUrl}" alt="" />`}<span>${siteName}</span>`;
}
