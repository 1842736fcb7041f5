import type { LuminateRecord, LuminateUser } from 'express-luminate-sso';
import { escape, type View } from './layout';
import type { Texts } from './texts';

function nameOf(user: LuminateUser | undefined, { friend }: Texts): string {
  return escape([user?.firstName, user?.lastName].filter(Boolean).join(' ') || friend);
}

export const home: View = ({ luminate: { user } }, t) => ({
  title: t.home,
  body: `<section class="hero">
      <div>
        <p class="eyebrow">${user ? `${t.welcomeBack} ${nameOf(user, t)}` : t.welcome}</p>
        <h1>${t.headline}</h1>
        <p>${t.mission}</p>
        <a class="button" href="${t.root}/members">${t.toMembers}</a>
      </div>
      <img src="/river.svg" alt="" width="480" height="340">
    </section>
    <section class="cards">
      ${card(t.firstVisit, t.firstVisitText, 'detectLogin()')}
      ${card(`<a href="${t.root}/members">${t.membersOnly}</a>`, t.membersOnlyText, 'requireLogin()')}
      ${card(`<a href="${t.root}/board">${t.trusteesOnly}</a>`, t.trusteesOnlyText, 'requireLogin({ groups })')}
      ${card(`<a href="${t.root}/live">${t.noRedirect}</a>`, t.noRedirectText, 'luminateSso.watch()')}
    </section>`,
});

export const members =
  (record: LuminateRecord | undefined): View =>
  ({ luminate: { user } }, t) => ({
    title: t.members,
    body: `<p class="eyebrow">${t.membersOnly}</p>
    <h1>${t.thanks} ${nameOf(user, t)}</h1>
    <section class="cards">
      <article>
        <h2>${t.sighting}</h2>
        <p>${t.sightingText}</p>
        <form method="post" action="${t.root}/members" autocomplete="off">
          <label for="sighting">${t.sightingLabel}</label>
          <textarea id="sighting" name="sighting" rows="3" required></textarea>
          <button>${t.send}</button>
        </form>
      </article>
      <article>
        <h2>${t.record}</h2>
        <dl>
          <dt>${t.number}</dt><dd>${escape(user?.consId)}</dd>
          <dt>${t.email}</dt><dd>${escape(user?.email ?? t.unknown)}</dd>
          <dt>${t.city}</dt><dd>${escape(record?.['primary_address.city'] ?? t.unknown)}</dd>
          <dt>${t.groups}</dt><dd>${escape(user?.groups?.join(', ') ?? t.unknown)}</dd>
        </dl>
        <code>fetchRecord()</code>
      </article>
      ${card(`<a href="${t.root}/members/newsletter.html">${t.newsletter}</a>`, t.newsletterText, 'requireLogin({ paths })')}
      ${card(t.stillYou, t.stillYouText, 'revalidate')}
    </section>`,
  });

export const sightingReceived =
  (sighting: string | undefined): View =>
  (_req, t) => ({
    title: t.received,
    body: `<h1>${t.received}</h1>
      <blockquote>${escape(sighting)}</blockquote>
      <a class="button" href="${t.root}/members">${t.toMembers}</a>`,
  });

export const board: View = (_req, t) => ({
  title: t.board,
  body: `<p class="eyebrow">${t.trusteesOnly}</p>
    <h1>${t.papers}</h1>
    <section class="cards">${card(t.meeting, t.meetingText, 'requireLogin({ groups })')}</section>`,
});

export const boardNeedsServerApi: View = (_req, t) => ({
  title: t.board,
  body: `<h1>${t.needsServerApi}</h1>
    <p>${t.needsServerApiText} <code>LUMINATE_SERVER_LOGIN_NAME</code>,
    <code>LUMINATE_SERVER_PASSWORD</code>, <code>TRUSTEES_GROUP_ID</code></p>`,
});

export const live: View = (_req, t) => ({
  title: t.live,
  body: `<p class="eyebrow">${t.noRedirect}</p>
    <h1 id="status" aria-live="polite" data-nobody="${t.nobody}" data-hello="${t.hello}">${t.checking}</h1>
    <p>${t.liveText}</p>
    <button id="fallback" hidden>${t.byRedirect}</button>
    <script src="/auth/client.js"></script>
    <script src="/live.js"></script>`,
});

function card(title: string, text: string, feature: string): string {
  return `<article><h2>${title}</h2><p>${text}</p><code>${feature}</code></article>`;
}
