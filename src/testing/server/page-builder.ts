import type { Call } from './call';
import { sendPage } from './pages';

/** `SPageServer`: a page that an administrator has pasted into PageBuilder. */
export function servePastedPage(call: Call): void {
  const { pagename = '', pgwrap } = call.parameters;
  const { pages } = call.site.config;
  const pasted = Object.hasOwn(pages, pagename) ? pages[pagename] : undefined;
  if (pasted === undefined) return sendPage(call, 404, 'Not found', '');

  // Luminate takes anything in double brackets for a tag of its own, and its character set may
  // not hold what was pasted.
  const content = pasted.replace(/\[\[.*?(\]\]|$)/gs, '').replace(/[^\t\n\r -~]/gu, '?');
  if (pgwrap !== 'n') return sendPage(call, 200, 'A page', content);
  // A real site may add a `base`, so a relative address cannot be relied on.
  call.res
    .writeHead(200, { 'content-type': 'text/html; charset=iso-8859-1' })
    .end(`<html><head><base href="/"></head><body>${content}</body></html>`);
}
