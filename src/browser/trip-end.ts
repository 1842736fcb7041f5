/// <reference lib="dom" />
// A trip that ends in a download never replaces the page that it left from. So a page that is
// still there after a while asks whether its trip has ended, and if so says that in place of its form.

const FIRST_LOOK_MS = 1500;
const LONGEST_PAUSE_MS = 5000;
const MOST_LOOKS = 200;

/** `ended` tells one ending of this page's trip from another, and is absent before the first. */
interface Status {
  readonly user?: object | null;
  readonly ended?: string;
}

const main = document.querySelector('main') as HTMLElement;
const template = document.getElementById('ended') as HTMLTemplateElement;
const statusUrl = template.dataset.status ?? '';
/** A page with no id in that URL has left on a trip that any session ends. */
const isSessionEnough = !statusUrl.includes('?');
const original = { nodes: Array.from(main.childNodes), title: document.title };
/** Goes up with each new wait and when the page is left, which ends any wait before it. */
let turn = 0;
let earlierEnding: Promise<Status> | undefined;

async function askStatus(): Promise<Status> {
  try {
    return (await (await fetch(statusUrl)).json()) as Status;
  } catch {
    return {};
  }
}

function forgetPassword(): void {
  const password = document.getElementById('password') as HTMLInputElement | null;
  if (password) password.value = '';
}

/** It only changes the page. Going anywhere else would cancel a file that is slow to begin. */
function showEnding(isSignedIn: boolean): void {
  const notice = document.importNode(template.content, true);
  const heading = notice.querySelector('h1') as HTMLElement;
  heading.parentElement?.setAttribute('role', 'alert');
  if (!isSignedIn) heading.textContent = template.dataset.anonymous ?? '';
  document.title = original.title.replace(
    main.querySelector('h1')?.textContent ?? '',
    () => heading.textContent,
  );
  forgetPassword();
  // Sending a form stops what is still loading. So the logo is copied, which loads it again, and
  // the notice brings its own link to the stylesheet.
  main.replaceChildren((main.firstElementChild as Element).cloneNode(true), notice);
  heading.focus();
}

/** Call this once the page's form has been sent. */
export async function awaitTripEnd(): Promise<void> {
  const ownTurn = ++turn;
  const earlier = (await earlierEnding)?.ended;
  for (let looks = 0; looks < MOST_LOOKS; looks++) {
    const pause = Math.min(FIRST_LOOK_MS + 250 * looks, LONGEST_PAUSE_MS);
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (ownTurn !== turn) return;
    const { user, ended } = await askStatus();
    const hasEnded = isSessionEnough ? user : ended && ended !== earlier;
    if (hasEnded && ownTurn === turn) return showEnding(Boolean(user));
  }
}

// Back may bring this very page out of the browser's cache. It must then have an empty form, and
// must not take the earlier ending for that of the next password.
addEventListener('pagehide', () => turn++);
addEventListener('pageshow', ({ persisted }) => {
  if (!persisted) return;
  main.replaceChildren(...original.nodes);
  document.title = original.title;
  forgetPassword();
  earlierEnding = askStatus();
});
