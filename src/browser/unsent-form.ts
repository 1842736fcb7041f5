/// <reference lib="dom" />
// Runs on the answer to a form that a guard refused. Reloading that page sends the form again.

const send = document.getElementById('send') as HTMLButtonElement;
const otherAccount = document.getElementById('other') as HTMLElement;
let isWaitingForSignIn = false;

function sendAgain(): void {
  isWaitingForSignIn = false;
  location.reload();
}

async function lookWhoIsSignedIn(): Promise<void> {
  if (document.hidden) return;
  const response = await fetch(send.dataset.session ?? '');
  const { user } = (await response.json()) as { user?: { consId: string } | null };
  const isAuthor = !!user && ['*', user.consId].includes(send.dataset.author ?? '');
  otherAccount.hidden = !user || isAuthor;
  // Coming back to the tab fires two events, and the form must be sent only once.
  if (isAuthor && isWaitingForSignIn) sendAgain();
}

send.hidden = false;
send.addEventListener('click', sendAgain);
// Only someone who chose to sign in from here has asked for the form to be sent on their return.
document.querySelector('a')?.addEventListener('click', () => (isWaitingForSignIn = true));
for (const event of ['focus', 'visibilitychange']) {
  addEventListener(event, () => void lookWhoIsSignedIn());
}

export {};
