// Somebody may sign in or out in another tab while one of our pages waits in this one.
import type { LuminateUser } from './types';

/** Keeps the notice from `web/pages/signed-in-notice.ts` true, each time the tab comes to the front. */
export function watchSignIn(onChange?: (isSignedIn: boolean) => void): void {
  const notice = document.getElementById('signed-in-now');
  const name = notice?.querySelector('strong');
  if (!notice || !name) return;
  let turn = 0;

  const look = async () => {
    if (document.hidden) return;
    const ownTurn = ++turn;
    const user = await fetch(notice.dataset.session ?? '')
      .then(async (response) => ((await response.json()) as { user?: LuminateUser | null }).user)
      .catch(() => undefined);
    if (ownTurn !== turn) return;
    name.textContent = [user?.firstName, user?.lastName].filter(Boolean).join(' ');
    (name.parentElement as HTMLElement).hidden = !name.textContent;
    const hasAppeared = user && notice.hidden;
    notice.hidden = !user;
    onChange?.(Boolean(user));
    if (hasAppeared) notice.scrollIntoView({ block: 'nearest' });
  };
  for (const event of ['focus', 'visibilitychange']) addEventListener(event, () => void look());
}
