import type { PageInput } from './site-visitor';

const escaped = (letter: string) => `%${letter.charCodeAt(0).toString(16).toUpperCase()}`;

/** Paths that Express routes elsewhere, and in which a file server finds the page all the same. */
export function otherSpellings({ page, baseUrl }: PageInput): string[] {
  const { pathname } = new URL(page);
  // A proxy in front may pass on only what begins with the base path.
  const basePath = new URL(baseUrl).pathname.replace(/\/$/, '');
  const base = pathname.startsWith(`${basePath}/`) ? basePath : '';
  const path = pathname.slice(base.length);
  const spellings = [
    `/${path}`,
    `/.${path}`,
    `/x/..${path}`,
    path.replace(/(?<=^\/)\w/, escaped),
    path.replace(/(?<!%\w?)\w(?=\/?$)/, escaped),
    path.replace(/(?<=.)\/(?=.)/, '%2F'),
    path.replace(/\/(?=[^/]+$)/, '//'),
  ];
  return [...new Set(spellings)].filter((one) => one !== path).map((one) => base + one);
}
