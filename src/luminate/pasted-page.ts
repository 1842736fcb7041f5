// Finds our script in the bridge page as Luminate serves it, without running anything.
import { createHash } from 'node:crypto';
import type { Reply } from './transport';

/**
 * The SHA-256 of each script that a release has printed. A pasted page stays in use for years, so
 * none is ever taken off this list.
 */
const FIRST_SCRIPT = 'bc82d2607f27805418ee3a57e21f9f396002bba68028d4ef17bf13051882d46d';
const RELEASED_SCRIPTS = [
  FIRST_SCRIPT,
  'c4e3b613a4c78931b74f0b70c8073f75464ab9c8a7cc4b504885d533d3c8a675',
];

const OUR_SCRIPT = /<script\b[^>]*>\s*\{const config=(\{.*?\});(.*?)\}\s*<\/script/s;

/** An editor may wrap a script in these comments, which change nothing. */
const CDATA_COMMENTS = /\/\/\s*<!\[CDATA\[\s*\n|\n\s*\/\/\s*\]\]>/g;

/** A browser runs no script that is inside one of these, or that has another type or a source. */
const NEVER_RUN =
  /<!--.*?-->|<(noscript|template|textarea)\b.*?<\/\1|<script\b[^>]*\s(src=|type=(?!["']?(text\/javascript|module)))/gis;

export interface PastedPage {
  /** The JSON that was printed before the script. Nothing in it has been checked. */
  readonly config: string;
  /** Absent if the editor has broken the script, or has put it where no browser runs it. */
  readonly script: string | undefined;
  readonly isReleased: boolean;
  /** The script is the first that was printed, which stops at once if no body has been opened. */
  readonly needsBody: boolean;
}

/** Gives `undefined` for any other page. Luminate may answer 200 for a page that is missing. */
export function readPastedPage({ status, headers, body }: Reply): PastedPage | undefined {
  const page = body.toString('latin1').replace(CDATA_COMMENTS, '');
  if (status !== 200 || !/with express-luminate-sso\.|const\s+config=\{"api"/.test(page)) {
    return undefined;
  }
  const isHtml = /html/i.test(String(headers['content-type'] ?? 'html'));
  const [, runConfig, script] = (isHtml && OUR_SCRIPT.exec(page.replace(NEVER_RUN, ''))) || [];
  const hash = createHash('sha256')
    .update(script ?? '')
    .digest('hex');
  return {
    config: runConfig ?? /const\s+config\s*=\s*(\{.*?\});/s.exec(page)?.[1] ?? '',
    script,
    isReleased: RELEASED_SCRIPTS.includes(hash),
    needsBody: hash === FIRST_SCRIPT,
  };
}
