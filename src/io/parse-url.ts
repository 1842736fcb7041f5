/**
 * Gives `undefined` for a text that is no URL. It stands in for `URL.canParse`, which on Node 20
 * misreads letters such as "è" once the process has called it some thousands of times.
 */
export function parseUrl(text: string, base?: string): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}
