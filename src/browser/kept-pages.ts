// The pages that a browser keeps for Back, which may hold a member's data.

/** Holds the time of the latest sign-out. It is a cookie, since apps clear or fill `localStorage`. */
const STAMP = 'luminate_signed_out';

function latestSignOut(): string | undefined {
  try {
    return document.cookie.split('; ').find((cookie) => cookie.startsWith(`${STAMP}=`));
  } catch {
    return undefined;
  }
}

/** Has this page loaded afresh if Back restores it after a sign-out in any tab. */
export function reloadIfRestoredAfterSignOut(): void {
  const atLoad = latestSignOut();
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted && latestSignOut() !== atLoad) loadAfresh();
  });
}

export function loadAfresh(): void {
  // Firefox keeps the values of fields through a reload.
  const fields = document.querySelectorAll<HTMLInputElement>('input, select, textarea');
  for (const field of fields) {
    if (/^(checkbox|radio)$/.test(field.type)) field.checked = field.defaultChecked;
    else if (!/^(hidden|submit|button)$/.test(field.type)) field.value = '';
  }
  location.reload();
}

/** Notes a sign-out, and removes htmx's copies of pages. Its older versions use `localStorage`. */
export function forgetKeptPages(): void {
  try {
    const secure = location.protocol === 'https:' ? '; Secure' : '';
    document.cookie = `${STAMP}=${Date.now()}; Path=/; SameSite=Lax${secure}`;
    for (const storage of [sessionStorage, localStorage]) {
      const keys = Object.keys(storage).filter((key) => key.startsWith('htmx-history-'));
      for (const key of keys) storage.removeItem(key);
    }
  } catch {
    // The browser blocks storage.
  }
}
