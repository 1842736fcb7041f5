import type { Call } from './call';
import { sendPage } from './pages';
import { ROUTING_ID } from './state';

/** `SPageServer`: a page that an administrator has pasted into PageBuilder. */
export function servePastedPage(call: Call): void {
  const { site, url, res, parameters } = call;
  const { pagename = '', pgwrap, NONCE_TOKEN: nonce } = parameters;
  if (site.switches.pagesViaOtherHost && !nonce) {
    const query = `${url.search || '?'}&NONCE_TOKEN=${site.issueNonce('none')}`;
    return call.redirect(
      site.viaOtherHost(`${site.config.url}/SPageServer;jsessionid=${ROUTING_ID}${query}`),
    );
  }

  const { pages } = site.config;
  const pasted = Object.hasOwn(pages, pagename) ? pages[pagename] : undefined;
  if (pasted === undefined) return sendPage(call, site.switches.missingPageStatus, 'Not found', '');

  // Luminate takes anything in double brackets for a tag of its own, and its character set may
  // not hold what was pasted.
  const content = pasted.replace(/\[\[.*?(\]\]|$)/gs, '').replace(/[^\t\n\r -~]/gu, '?');
  if (pgwrap !== 'n') return sendPage(call, 200, 'A page', content);
  // A page of Luminate's may have a `base`, so a relative address cannot be relied on.
  const wrapped = `<html><head><base href="/"></head><body>${content}</body></html>`;
  res
    .writeHead(200, { 'content-type': 'text/html; charset=iso-8859-1' })
    .end(site.switches.wrapsPastedPages ? wrapped : content);
}
