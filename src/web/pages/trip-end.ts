import type { Language } from './choose-language';
import { contactLine } from './error';
import { html, type Html } from './html';

/** How a page finds out that the trip which left from it has ended. */
export interface TripStatus {
  readonly url: string;
  /** If not, the answer from `url` must name the trip's ending. */
  readonly endsOnAnySession: boolean;
}

/** The notices that `browser/trip-end.ts` shows, once a form's trip has ended or is overdue. */
export function tripEndTemplate(language: Language, status: TripStatus, isLogout = false): Html {
  const { text, brand } = language;
  const downloadNotice = (id: string, title: string) =>
    html`<div id="${id}">
      ${brand.stylesheet}
      <div>
        <h1 tabindex="-1">${title}</h1>
        <p>${text.stillLoadingText}</p>
        <p>${text.downloadText}</p>
      </div>
      <a class="button secondary" href="${brand.homeUrl}">${text.goHome}</a>
    </div>`;
  return html`<template
    id="ended"
    data-status="${status.url}"
    ${status.endsOnAnySession && html`data-ends-on-any-session`}
    ${isLogout && html`data-sign-out`}
  >
    <div id="slow" class="notice">
      <p>${isLogout ? text.signOutSlowText : text.slowText}</p>
      <p class="after"><a href="${brand.homeUrl}">${text.goHome}</a></p>
      ${contactLine(language)}
    </div>
    <div id="waiting">
      ${brand.stylesheet}
      <h1 tabindex="-1">${text.waitTitle}</h1>
    </div>
    ${downloadNotice('signed-in', text.signedInTitle)}
    ${downloadNotice('anonymous', text.carryOnTitle)}
  </template>`;
}
