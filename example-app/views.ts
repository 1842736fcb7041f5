import { escape, type View } from './layout';

export const home: View = ({ user }) => ({
  title: 'Home',
  body: `<section class="hero">
      <div>
        <p class="eyebrow">${user ? `Welcome back, ${escape(user.firstName ?? 'friend')}` : 'Welcome, visitor'}</p>
        <h1>Clean water, from spring to sea</h1>
        <p>We replant banks, clear weirs and count the salmon home. Members make it possible.</p>
        <a class="button" href="/members">Go to the members' area</a>
      </div>
      <img src="/river.svg" alt="" width="480" height="340">
    </section>
    <section class="cards">
      ${card('First visit', 'This page is public. It asks Luminate once, and greets you if you are logged in there.', 'detectLogin()')}
      ${card('<a href="/members">Members only</a>', 'Sends you through loginTest and brings you back.', 'requireLogin()')}
      ${card('<a href="/board">Trustees only</a>', 'Admits one Luminate group, and nobody else.', 'requireLogin({ groups })')}
      ${card('<a href="/live">No redirect</a>', 'The page notices logins and logouts as they happen.', 'luminateSso.watch()')}
    </section>`,
});

export const members: View = ({ user }) => ({
  title: 'Members',
  body: `<p class="eyebrow">Members' area</p>
    <h1>Thank you, ${escape(user?.firstName ?? 'friend')}</h1>
    <section class="cards">
      <article>
        <h2>Your record</h2>
        <dl>
          <dt>Supporter number</dt><dd>${escape(user?.consId)}</dd>
          <dt>Email</dt><dd>${escape(user?.email ?? 'Not looked up')}</dd>
          <dt>Groups</dt><dd>${escape(user?.groups?.join(', ') ?? 'Not looked up')}</dd>
        </dl>
      </article>
      ${card('Still you?', 'Log out at Luminate in another tab, wait a moment and reload. The server keeps asking, and ends this session too.', 'revalidate')}
    </section>`,
});

export const board: View = () => ({
  title: 'Board',
  body: `<p class="eyebrow">Trustees only</p>
    <h1>Board papers</h1>
    <section class="cards">
      ${card('Spring meeting', "You see this because your Luminate record is in the trustees' group.", 'requireLogin({ groups })')}
    </section>`,
});

export const boardNeedsServerApi: View = () => ({
  title: 'Board',
  body: `<h1>Groups need the server API</h1>
    <p>Set <code>LUMINATE_SERVER_LOGIN_NAME</code>, <code>LUMINATE_SERVER_PASSWORD</code> and
    <code>TRUSTEES_GROUP_ID</code> to try this page.</p>`,
});

export const live: View = () => ({
  title: 'Live',
  body: `<p class="eyebrow">Without a redirect</p>
    <h1 id="status" aria-live="polite">Nobody is signed in</h1>
    <p>Log in or out at Luminate in another tab, and come back. If your browser blocks third-party
    cookies, the page cannot see that login, and the button takes you round by redirect.</p>
    <button id="fallback">Sign in by redirect</button>
    <script src="/auth/client.js"></script>
    <script src="/live.js"></script>`,
});

function card(title: string, text: string, feature: string): string {
  return `<article><h2>${title}</h2><p>${text}</p><code>${feature}</code></article>`;
}
