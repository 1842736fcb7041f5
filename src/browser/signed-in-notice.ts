// Somebody may sign in or out in another tab while one of our pages waits in this one.
import type { LuminateUser } from './types';

type Found = LuminateUser | null | undefined;

/**
 * Keeps the notice from `web/pages/signed-in-notice.ts` true, each time the tab comes to the front.
 * It gives a function that looks at once. A look that fails finds `undefined`.
 */
export function watchSignIn(
  root: ParentNode,
  onLook?: (user: Found, isNews: boolean) => void,
): (() => Promise<Found>) | undefined {
  const notice = root.querySelector<HTMLElement>('#signed-in-now');
  const name = notice?.querySelector('strong');
  if (!notice || !name) return undefined;
  let turn = 0;

  const look = async () => {
    const ownTurn = ++turn;
    const user = await fetch(notice.dataset.session ?? '')
      .then(async (response) => ((await response.json()) as { user?: LuminateUser | null }).user)
      .catch(() => undefined);
    if (ownTurn !== turn) return user;
    const fullName = [user?.firstName, user?.lastName].filter(Boolean).join(' ');
    const label = name.previousElementSibling as HTMLElement;
    label.textContent = label.dataset[fullName ? 'name' : 'number'] ?? '';
    name.textContent = fullName || (user?.consId ?? '');
    const isNews = Boolean(user) && user?.consId !== notice.dataset.known;
    const hasAppeared = isNews && notice.hidden;
    notice.hidden = !isNews;
    onLook?.(user, isNews);
    if (hasAppeared) notice.scrollIntoView({ block: 'nearest' });
    return user;
  };
  for (const event of ['focus', 'visibilitychange']) {
    addEventListener(event, () => void (!document.hidden && notice.isConnected && look()));
  }
  return look;
}
