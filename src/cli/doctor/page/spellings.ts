import type { Answer } from '../../../testing/send';
import { faultIn, FIXES, isThrottled, PageFault } from './faults';
import type { PageInput, SiteVisitor } from './site-visitor';

const escaped = (letter: string) => `%${letter.charCodeAt(0).toString(16).toUpperCase()}`;

/** Paths that Express routes elsewhere, and in which a file server finds the page all the same. */
function otherSpellings({ page, baseUrl }: PageInput): string[] {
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

/** The names that a file server gives to one page. */
function otherNames({ page }: PageInput): string[] {
  const stem = new URL(page).pathname.replace(/\/$/, '');
  if (stem.endsWith('.html')) return [stem.replace(/(index)?\.html$/, '')];
  return /\.\w+$/.test(stem) ? [] : [`${stem}/index.html`, ...(stem ? [`${stem}.html`] : [])];
}

/** `page` is what a member has got, if that is known. */
export async function refusesSpellings(
  stranger: SiteVisitor,
  input: PageInput,
  page?: Answer,
): Promise<string> {
  const { search } = new URL(input.page);
  const spellings = otherSpellings(input);
  let doubt;
  for (const path of [...spellings, ...(page ? otherNames(input) : [])]) {
    const answer = await stranger.ask({ url: input.page }, { cookie: '', path: path + search });
    if (isThrottled(answer)) throw faultIn(answer, path);
    if (answer.status >= 300) continue;
    if (!spellings.includes(path)) {
      // Another name is a plain path, which may well be a public page of its own.
      if (answer.text !== page?.text) continue;
      throw new PageFault(
        `A stranger gets the page at ${path}, another name of its file.`,
        'List that name in the paths of a guard before the file server, and let no web server or CDN serve that folder itself.',
      );
    }
    if (!page || !isOtherFile(page, answer)) {
      throw new PageFault(
        `A stranger is served at ${path}, another spelling of the page.`,
        FIXES.spelling,
      );
    }
    doubt ??= path;
  }
  if (!doubt) {
    return `A stranger is refused under ${spellings.length} other spellings of its address.`;
  }
  throw new PageFault(
    `At ${doubt}, something other than sso gives a stranger another page.`,
    `Check that it is a public one. If not: ${FIXES.spelling}`,
    'warn',
  );
}

/** A site may give its home page for any unknown address. One page may differ each time, but not in its title. */
function isOtherFile(page: Answer, other: Answer): boolean {
  const titleOf = ({ text }: Answer) => /<title[^>]*>([^<]*)/i.exec(text)?.[1];
  const typeOf = ({ headers }: Answer) => headers['content-type']?.split(';')[0];
  return (
    page.text !== other.text && (typeOf(page) !== typeOf(other) || titleOf(page) !== titleOf(other))
  );
}
