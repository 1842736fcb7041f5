// A user name waits in this tab while Luminate checks the password, so it reaches no URL or log.

const KEY = 'luminate-sso:login-form';

type KeptLogin = [userName: string, isRemembered: boolean];

export function keepLogin(login: KeptLogin): void {
  sessionStorage.setItem(KEY, JSON.stringify(login));
}

/** Removes it too, so that nothing is left for the next person. */
export function takeKeptLogin(): KeptLogin | undefined {
  try {
    const kept = sessionStorage.getItem(KEY);
    sessionStorage.removeItem(KEY);
    return kept ? (JSON.parse(kept) as KeptLogin) : undefined;
  } catch {
    // The browser blocks storage.
    return undefined;
  }
}
