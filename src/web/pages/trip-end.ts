import type { Language } from './choose-language';
import { html, type Html } from './html';

/** How a page finds out that the trip which left from it has ended. */
export interface TripStatus {
  readonly url: string;
  /** If not, the answer from `url` must name the trip's ending. */
  readonly endsOnAnySession: boolean;
}

/** The notices that `browser/trip-end.ts` puts in a form's place, once its trip has ended. */
export function tripEndTemplate(
  { text, brand }: Language,
  status: TripStatus | undefined,
): Html | undefined {
  if (!status) return undefined;
  const downloadNotice = (id: string, title: string) =>
    html`<div id="${id}">
      ${brand.stylesheet}
      <div>
        <h1 tabindex="-1">${title}</h1>
        <p>${text.downloadText}</p>
      </div>
      <a class="button" href="${brand.homeUrl}">${text.goHome}</a>
    </div>`;
  return html`<template
    id="ended"
    data-status="${status.url}"
    ${status.endsOnAnySession && html`data-ends-on-any-session`}
  >
    <div id="waiting">
      ${brand.stylesheet}
      <h1 tabindex="-1">${text.waitTitle}</h1>
    </div>
    ${downloadNotice('signed-in', text.signedInTitle)}
    ${downloadNotice('anonymous', text.carryOnTitle)}
  </template>`;
}
