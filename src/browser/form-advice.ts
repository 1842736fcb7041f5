import { watchSignIn } from './signed-in-notice';

/** Keeps the advice about a refused form true, as people sign in and out in other tabs. */
export function keepAdviceTrue(root: ParentNode, onChange?: (maySend: boolean) => void): void {
  const signInFirst = root.querySelector<HTMLElement>('#sign-in-first');
  const turnedAway = root.querySelector<HTMLElement>('#turned-away');
  watchSignIn(root, (user, isNews) => {
    // The advice about an outage holds whoever is signed in.
    if (!signInFirst) return;
    signInFirst.hidden = Boolean(user);
    if (turnedAway) turnedAway.hidden = !user || isNews;
    onChange?.(isNews);
  });
}
