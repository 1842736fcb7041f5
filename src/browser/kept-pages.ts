/** Removes the copies of pages that htmx 2 keeps for Back. Its older versions use `localStorage`. */
export function forgetKeptPages(): void {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem('htmx-history-cache');
  } catch {
    // The browser blocks storage.
  }
}
