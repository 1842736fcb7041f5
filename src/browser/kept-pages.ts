// The pages that a browser keeps for Back, which may hold a member's data.

const STAMP_KEY = 'luminate-sso-stamp';

/** Changes at each sign-out, which removes it, and also if the app clears the storage. */
function stamp(): string {
  try {
    const value = localStorage.getItem(STAMP_KEY) ?? String(Date.now());
    localStorage.setItem(STAMP_KEY, value);
    return value;
  } catch {
    return '';
  }
}

/** Has this page loaded afresh if Back restores it after a sign-out in any tab. */
export function reloadIfRestoredAfterSignOut(): void {
  const atLoad = stamp();
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted && stamp() !== atLoad) loadAfresh();
  });
}

/**
 * Firefox would keep the values of fields through `reload()`. With its fragment, the address would only
 * scroll the page.
 */
export function loadAfresh(): void {
  location.replace(location.href.replace(/#.*/, ''));
}

/** Notes a sign-out, and removes htmx's copies of pages. Its older versions use `localStorage`. */
export function forgetKeptPages(): void {
  try {
    for (const storage of [sessionStorage, localStorage]) {
      const keys = Object.keys(storage).filter((key) => key.startsWith('htmx-history-'));
      for (const key of keys) storage.removeItem(key);
    }
    localStorage.removeItem(STAMP_KEY);
  } catch {
    // The browser blocks storage.
  }
}
