// The bridge page as an administrator pastes it into PageBuilder. This runs on the server.
import { MESSAGES } from '../languages';
import { BRIDGE } from './built';
import type { BridgeConfig } from './config';

export const USUAL_BRIDGE_NAME = 'partner_sign_in';

type Places = Pick<BridgeConfig, 'api' | 'sites'>;

export function placesFor(luminateUrl: string, baseUrls: string[], routePrefix = '/auth'): Places {
  const sites = baseUrls.map((url) => ({ home: `${url}/`, routes: url + routePrefix }));
  return { api: `${luminateUrl}/CRConsAPI`, sites };
}

export function bridgeHtml(places: Places): string {
  const home = places.sites[0]?.home ?? '';
  const withoutScript = Object.entries(MESSAGES).map(
    ([lang, text]) =>
      `<p lang="${lang}">${asMarkup(text.scriptNeededText)} <a href="${asMarkup(home)}">${asMarkup(text.backToSite)}</a></p>`,
  );
  return [
    `<!-- This page signs supporters in at ${asMarkup(home)} with express-luminate-sso. Do not edit it. -->`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<meta name="robots" content="noindex">',
    `<noscript>${withoutScript.join('')}</noscript>`,
    `<script data-cfasync="false">${bridgeScript(places)}</script>`,
  ].join('\n');
}

function bridgeScript({ api, sites }: Places): string {
  const texts = Object.entries(MESSAGES).map(([lang, text]) => {
    const sent = `${text.stillLoadingText} ${text.downloadText}`;
    const { waitTitle: wait, slowText: slow, badLinkText: badLink, backToSite: back } = text;
    return [lang, { wait, slow, sent, badLink, back }] as const;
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
