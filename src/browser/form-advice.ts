import { watchSignIn } from './signed-in-notice';

/** Keeps the advice about a refused form true, as people sign in and out in other tabs. */
export const keepAdviceTrue: typeof watchSignIn = (root, onLook) => {
  const signInFirst = root.querySelector<HTMLElement>('#sign-in-first');
  const turnedAway = root.querySelector<HTMLElement>('#turned-away');
  return watchSignIn(root, (user, isNews) => {
    // The advice about an outage has neither part, and holds whoever is signed in.
    if (signInFirst) signInFirst.hidden = Boolean(user);
    if (turnedAway) turnedAway.hidden = !user || isNews;
    onLook?.(user, isNews);
  });
};
