/** Removes the copies of pages that htmx keeps for Back. Its older versions use `localStorage`. */
export function forgetKeptPages(): void {
  try {
    for (const storage of [sessionStorage, localStorage]) {
      const keys = Object.keys(storage).filter((key) => key.startsWith('htmx-history-'));
      for (const key of keys) storage.removeItem(key);
    }
  } catch {
    // The browser blocks storage.
  }
}
