// The bridge page as an administrator pastes it into PageBuilder. This runs on the server.
import { MESSAGES } from '../languages';
import { BRIDGE } from './built';
import type { BridgeConfig } from './config';

export const USUAL_BRIDGE_NAME = 'partner_sign_in';

type Places = Pick<BridgeConfig, 'api' | 'sites'>;

/** Each of `urls` is a site's `baseUrl`, or the address of its callback if it has another prefix. */
export function placesFor(luminateUrl: string, urls: string[], routePrefix = '/auth'): Places {
  const sites = urls.map((url) => {
    const routes = /^(.+\/\/.+\/.+)\/callback$/.exec(url)?.[1];
    return routes
      ? { home: new URL('/', url).href, routes }
      : { home: `${url}/`, routes: url + routePrefix };
  });
  return { api: `${luminateUrl}/CRConsAPI`, sites };
}

/** It is a whole document, since Luminate may send it with nothing around it. */
export function bridgeHtml(places: Places): string {
  const home = asMarkup(places.sites[0]?.home ?? '');
  const withoutScript = Object.entries(MESSAGES).map(
    ([lang, text]) =>
      `<p lang="${lang}">${asMarkup(text.scriptNeededText)} <a href="${home}">${asMarkup(text.backToSite)}</a></p>`,
  );
  return [
    `<!-- This page signs supporters in at ${home} with express-luminate-sso. Do not edit or archive it. -->`,
    '<!DOCTYPE html>',
    '<html lang="en">',
    '<head>',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<meta name="color-scheme" content="light dark">',
    '<meta name="robots" content="noindex">',
    `<title>${asMarkup(MESSAGES.en.signIn)}</title>`,
    '</head>',
    '<body>',
    `<noscript>${withoutScript.join('')}</noscript>`,
    `<script data-cfasync="false">${bridgeScript(places)}</script>`,
    '</body>',
    '</html>',
  ].join('\n');
}

function bridgeScript({ api, sites }: Places): string {
  const texts = Object.entries(MESSAGES).map(([lang, text]) => {
    const { waitTitle: wait, slowText: slow, signOutSlowText: signOutSlow } = text;
    const { fileOrSlowText: sent, badLinkText: badLink, backToSite: back } = text;
    return [lang, { wait, slow, signOutSlow, sent, badLink, back }] as const;
  });
  const config: BridgeConfig = { api, sites, texts: Object.fromEntries(texts) };
  // PageBuilder reads `[[` as a tag, and may not keep what is not ASCII.
  const json = JSON.stringify(config).replace(
    /[^ -~]|<|\[(?=\[)/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `{const config=${json};${BRIDGE}}`;
}

function asMarkup(text: string): string {
  return text.replace(/[^ -~]|[&<>"[]/gu, (character) => `&#${String(character.codePointAt(0))};`);
}
