// Runs on the answer to a form that a guard refused. Reloading that page sends the form again. The
// page cannot know who wrote the form, so only a press of its button sends it.
import { watchSignIn } from './signed-in-notice';

const byId = (id: string) => document.getElementById(id) as HTMLElement;
const send = byId('send') as HTMLButtonElement;
const heading = document.querySelector('h1') as HTMLElement;
const unsent = { heading: heading.textContent, title: document.title };
let hasLeft = false;

/** This page stays if the handler is slow, and for good if it answers with a download. */
function showSending(isSending: boolean): void {
  send.disabled = isSending;
  byId('unsent').hidden = isSending;
  byId('sending').hidden = !isSending;
  heading.textContent = isSending ? (byId('sending').dataset.title ?? '') : unsent.heading;
  document.title = unsent.title.replace(unsent.heading, () => heading.textContent);
  heading.tabIndex = -1;
  heading.focus();
}

send.hidden = false;
send.addEventListener('click', () => {
  showSending(true);
  // Firefox asks before it sends a form again, and fires `beforeunload` only if the visitor agrees.
  if (navigator.userAgent.includes('Firefox/')) {
    addEventListener('beforeunload', () => showSending((hasLeft = true)));
    setTimeout(() => showSending(hasLeft), 1000);
  }
  location.reload();
});

watchSignIn((isSignedIn) => {
  const advice = document.getElementById('sign-in-first');
  if (!advice) return;
  advice.hidden = isSignedIn;
  send.classList.toggle('secondary', !isSignedIn);
});

export {};
