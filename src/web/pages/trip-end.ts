import type { Language } from './choose-language';
import { html, type Html } from './html';

/**
 * What takes a form's place if its trip ends in a download. `browser/trip-end.ts` shows it, once
 * `statusUrl` says that the trip has ended.
 */
export function tripEndTemplate(
  { text, brand }: Language,
  statusUrl: string | undefined,
): Html | undefined {
  if (!statusUrl) return undefined;
  return html`<template id="ended" data-status="${statusUrl}" data-anonymous="${text.carryOnTitle}">
    ${brand.stylesheet}
    <div>
      <h1 tabindex="-1">${text.signedInTitle}</h1>
      <p>${text.downloadText}</p>
    </div>
    <a class="button" href="${brand.homeUrl}">${text.goHome}</a>
  </template>`;
}
