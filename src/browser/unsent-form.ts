// Runs on the answer to a form that a guard refused. Reloading that page sends the form again. The
// page cannot know who wrote the form, so only a press of its button sends it.
import { keepAdviceTrue } from './form-advice';

/** Firefox asks before it sends a form again, and never tells the page what the answer was. */
const asksFirst = navigator.userAgent.includes('Firefox/');
/** The button stays dead this long if Firefox gives no sign that its question has been answered. */
const QUESTION_MS = 5000;

const byId = (id: string) => document.getElementById(id) as HTMLElement;
const send = byId('send') as HTMLButtonElement;
const heading = document.querySelector('h1') as HTMLElement;

/** This page stays if the handler is slow, and for good if it answers with a download. */
function show(notice: HTMLElement): void {
  const title = notice.dataset.title ?? '';
  notice.hidden = false;
  document.title = document.title.replace(heading.textContent, () => title);
  heading.textContent = title;
  heading.tabIndex = -1;
  heading.focus();
}

function sendAgain(): void {
  if (asksFirst) {
    // A second press cannot send the form twice by accident, since Firefox would ask again.
    const revive = () => (send.disabled = false);
    addEventListener('focus', revive, { once: true });
    setTimeout(revive, QUESTION_MS);
  } else byId('unsent').hidden = true;
  show(byId(asksFirst ? 'maybe-sent' : 'sending'));
  location.reload();
}

const isForAccount = send.classList.contains('secondary');
const signedInNow = byId('signed-in-now');
/** The person whom the page names, or else the one whose session the form came with. */
let sender = send.dataset.sender;
let senderAtPress = sender;
const look = keepAdviceTrue(document, (user, isNews) => {
  if (user !== undefined) sender = user?.consId;
  if (isForAccount) send.classList.toggle('secondary', !isNews);
});

/** Another window may have signed somebody else in. The page then says so, and sends nothing. */
async function sendUnlessChanged(expected: string | undefined): Promise<void> {
  send.disabled = true;
  const hasNamedSomebody = !signedInNow.hidden;
  const user = await look?.();
  if (user ? user.consId === expected : !hasNamedSomebody) return sendAgain();
  send.disabled = false;
  signedInNow.tabIndex = -1;
  (signedInNow.hidden ? send : signedInNow).focus();
}

send.hidden = false;
// A click that gives this window the focus starts a look, whose news comes too late to be read.
send.addEventListener('pointerdown', () => (senderAtPress = sender));
send.addEventListener(
  'click',
  ({ detail }) => void sendUnlessChanged(detail ? senderAtPress : sender),
);

export {};
