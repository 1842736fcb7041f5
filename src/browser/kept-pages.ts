// The pages that a browser keeps for Back, which may hold a member's data.

/** Holds the time of the latest sign-out. It is a cookie, since apps clear or fill `localStorage`. */
const STAMP = 'luminate_signed_out';
const isSecure = () => location.protocol === 'https:';
const stampName = () => (isSecure() ? `__Host-${STAMP}` : STAMP);

function latestSignOut(): string | undefined {
  try {
    return document.cookie.split('; ').find((cookie) => cookie.startsWith(`${stampName()}=`));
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
  // Firefox keeps each changed field through a reload. Only a form can reset one, and some have none.
  const form = document.body.appendChild(document.createElement('form'));
  form.id = STAMP;
  for (const field of document.querySelectorAll('input, select, textarea')) {
    field.setAttribute('form', form.id);
  }
  // The app's own listener could cancel the reset, or ask the next person about it.
  addEventListener('reset', (event) => event.stopImmediatePropagation(), true);
  // A field that is named `reset` hides the form's method.
  HTMLFormElement.prototype.reset.call(form);
  location.reload();
}

/** Notes a sign-out, and removes htmx's copies of pages. Its older versions use `localStorage`. */
export function forgetKeptPages(): void {
  try {
    document.cookie = `${stampName()}=${Date.now()}; Path=/; SameSite=Lax${isSecure() ? '; Secure' : ''}`;
    for (const storage of [sessionStorage, localStorage]) {
      const keys = Object.keys(storage).filter((key) => key.startsWith('htmx-history-'));
      for (const key of keys) storage.removeItem(key);
    }
  } catch {
    // The browser blocks storage.
  }
}
