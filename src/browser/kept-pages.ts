// The pages that a browser keeps for Back, which may hold a member's data.

const SIGN_OUT_KEY = 'luminate-sso-sign-out';

function latestSignOut(): string | null {
  try {
    return localStorage.getItem(SIGN_OUT_KEY);
  } catch {
    return null;
  }
}

/** Has this page loaded afresh if Back restores it after a sign-out in any tab. */
export function reloadIfRestoredAfterSignOut(): void {
  const atLoad = latestSignOut();
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted && latestSignOut() !== atLoad) location.reload();
  });
}

/** Notes a sign-out, and removes htmx's copies of pages. Its older versions use `localStorage`. */
export function forgetKeptPages(): void {
  try {
    for (const storage of [sessionStorage, localStorage]) {
      const keys = Object.keys(storage).filter((key) => key.startsWith('htmx-history-'));
      for (const key of keys) storage.removeItem(key);
    }
    localStorage.setItem(SIGN_OUT_KEY, String(Date.now()));
  } catch {
    // The browser blocks storage.
  }
}
