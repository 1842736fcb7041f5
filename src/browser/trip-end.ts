// A trip that ends in a download never replaces the page that it left from, and one that ends on a
// slow page takes a while to. So a page that is still there asks whether its trip has ended. If so
// it puts its form away, and if it stays even then, it says where to look for a file. If the trip
// has not ended after some ten seconds, it says that Luminate is slow.
import { SENT_PARAMETER, SLOW_ANSWER_MS } from './config';
import { takeKeptLogin } from './kept-login';

const FIRST_LOOK_MS = 1500;
const LONGEST_PAUSE_MS = 5000;
const MOST_LOOKS = 200;
/** A page that stays this long after its trip has ended is taken to have led to a download. */
const SLOW_PAGE_MS = 5000;

/** `ended` tells one ending of this page's trip from another, and is absent before the first. */
interface Status {
  readonly user?: object | null;
  readonly ended?: string;
}

const main = document.querySelector('main') as HTMLElement;
const template = document.getElementById('ended') as HTMLTemplateElement;
const endsOnAnySession = template.hasAttribute('data-ends-on-any-session');
const original = {
  nodes: Array.from(main.childNodes),
  title: document.title,
  heading: main.querySelector('h1')?.textContent ?? '',
};
/** Goes up with each new wait and when the page is left, which ends any wait before it. */
let turn = 0;
let earlierEnding: Promise<Status> | undefined;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

async function askStatus(): Promise<Status> {
  try {
    return (await (await fetch(template.dataset.status ?? '')).json()) as Status;
  } catch {
    return {};
  }
}

function forgetPassword(): void {
  const password = document.getElementById('password') as HTMLInputElement | null;
  if (password) password.value = '';
}

function noticeNamed(name: string): HTMLElement {
  const notice = document.importNode(template.content.getElementById(name) as HTMLElement, true);
  notice.querySelector('a')?.addEventListener('click', leaveNoHistory);
  return notice;
}

/** The rest of the page stays, and the answer is still awaited. */
function sayLuminateIsSlow(): void {
  if (document.getElementById('slow')) return;
  const notice = noticeNamed('slow');
  notice.setAttribute('role', 'alert');
  main.querySelector('h1')?.after(notice);
  notice.scrollIntoView({ block: 'nearest' });
}

/** It only changes the page. Going anywhere else would cancel a file that is slow to begin. */
function showNotice(name: 'waiting' | 'signed-in' | 'anonymous'): void {
  const notice = noticeNamed(name);
  const heading = notice.querySelector('h1') as HTMLElement;
  heading.parentElement?.setAttribute('role', name === 'waiting' ? 'status' : 'alert');
  document.title = original.title.replace(original.heading, () => heading.textContent);
  forgetPassword();
  takeKeptLogin();
  // Sending a form stops what is still loading. So the logo is copied, which loads it again, and
  // the notice brings its own link to the stylesheet.
  main.replaceChildren((main.firstElementChild as Element).cloneNode(true), notice);
  heading.focus();
}

/** The link takes this page's place in the history, so that Back leads to the page before it. */
function leaveNoHistory(this: HTMLAnchorElement, event: MouseEvent): void {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  location.replace(this.href);
}

/** Call this just before the page's form is sent. */
export async function awaitTripEnd(): Promise<void> {
  const ownTurn = ++turn;
  // A sign-out's page answers a POST, which a reload must be able to send again.
  if (!template.hasAttribute('data-sign-out')) {
    const url = new URL(location.href);
    url.searchParams.set(SENT_PARAMETER, '1');
    history.replaceState(null, '', url);
  }

  document.getElementById('slow')?.remove();

  let waitedMs = 0;
  const earlier = (await earlierEnding)?.ended;
  for (let looks = 0; looks < MOST_LOOKS; looks++) {
    const pause = Math.min(FIRST_LOOK_MS + 250 * looks, LONGEST_PAUSE_MS);
    await sleep(pause);
    waitedMs += pause;
    if (ownTurn !== turn) return;
    const { user, ended } = await askStatus();
    const hasEnded = endsOnAnySession ? user : ended && ended !== earlier;
    if (ownTurn !== turn) return;
    if (!hasEnded && waitedMs >= SLOW_ANSWER_MS) sayLuminateIsSlow();
    if (!hasEnded) continue;

    showNotice('waiting');
    await sleep(SLOW_PAGE_MS - FIRST_LOOK_MS);
    if (ownTurn === turn) showNotice(user ? 'signed-in' : 'anonymous');
    return;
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
