// `express-luminate-sso/client`: the types of the global that /auth/client.js defines.
import type { LuminateUser } from '../user';

export type { LuminateUser };

/** What `watch` tells its listener. */
export type LoginChange = { type: 'login'; user: LuminateUser } | { type: 'logout'; user: null };

/** The global `luminateSso`. A call that fails rejects with an `Error` that has a `code`. */
export interface LuminateSsoClient {
  /**
   * Asks Luminate, and signs in whoever is logged in there. `seenAtLuminate` is `false` if it named
   * nobody, which also happens in a browser that blocks third-party cookies.
   */
  check: () => Promise<{ user: LuminateUser | null; seenAtLuminate: boolean }>;
  /**
   * Checks now, and then every 60 seconds by default while the tab is visible. It calls the listener
   * on each change, and returns a function that stops it.
   *
   * @example
   * const stop = luminateSso.watch(({ user }) => render(user));
   */
  watch: (
    listener: (change: LoginChange) => void,
    options?: { everySeconds?: number; onError?: (error: Error & { code?: string }) => void },
  ) => () => void;
  /** Who is signed in here, without asking Luminate. */
  session: () => Promise<LuminateUser | null>;
  /** Signs in by redirect, and returns to this page by default. It can be a click handler. */
  login: (returnTo?: string | object) => void;
  /** Signs out here and at Luminate, and goes to the home page by default. */
  logout: (returnTo?: string | object) => Promise<void>;
}

declare global {
  var luminateSso: LuminateSsoClient;
}
