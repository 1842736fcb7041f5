// Runs on the bridge page, on Luminate's own origin. It hands out identity proofs, and anybody can
// write a link to it. Pages that were pasted long ago stay in use, so it decides as little as it can.
import { fillIn, signingFields } from './bridge-redirect';
import {
  SIGNING_OUT_PARAMETER,
  SLOW_ANSWER_MS,
  UNANSWERED_PARAMETER,
  type BridgeConfig,
  type BridgeText,
} from './config';
import { readAnswer, type Fields } from './read-answer';

/** `luminate-sso bridge-page` puts this before the built script. */
declare const config: BridgeConfig;

const CALL_FIELDS = ['method', 'api_key', 'v', 'center_id', 'source', 'sub_source', 's_locale'];
const BLANK_MS = 1000;
/** If the page is still there this long after its last step, it says what may have happened. */
const SLOW_PAGE_MS = 5000;

const link = new URLSearchParams(location.search);
const call = Object.fromEntries(Array.from(link).filter(([name]) => CALL_FIELDS.includes(name)));
const isLogout = call.method === 'logout';
/** A sign-out comes here twice: for the logout, and for the `loginTest` that confirms it. */
const isSigningOut = isLogout || link.has(SIGNING_OUT_PARAMETER);
const [success, error] = [ownRedirect('success_redirect'), ownRedirect('error_redirect')];
const home = (success ?? config.sites[0])?.home ?? '';

/** Luminate's editor may have taken out the markup that opens a body before this script. */
const root = (document.body as HTMLElement | null) ?? document.documentElement;
const notice = make('div', {});
let timer: ReturnType<typeof setTimeout> | undefined;

/**
 * A redirect from the link, if it leads to the right route of a printed site. Only its query is
 * used: a fragment would follow the browser through later redirects, with any proof in it.
 */
function ownRedirect(name: string): { url: string; home: string } | undefined {
  try {
    const { origin, pathname, search } = new URL(link.get(name) ?? '');
    const url = origin + pathname;
    const site = config.sites.find(
      ({ routes }) => url === routes + (isLogout ? '/start' : '/callback'),
    );
    return site && search ? { url: url + search, home: site.home } : undefined;
  } catch {
    return undefined;
  }
}

function make<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, properties: object) {
  return Object.assign(document.createElement(tag), properties);
}

function say(name: BridgeText, backUrl?: string): void {
  const wanted = call.s_locale?.slice(0, 2);
  const lang = Object.keys(config.texts).find((code) => code === wanted) ?? 'en';
  const text = config.texts[lang];
  const heading = make('h1', { textContent: new URL(home).host });
  heading.style.fontSize = '1.125rem';
  const words = make('p', { textContent: text?.[name] });
  const back = make('a', {
    textContent: text?.back,
    href: backUrl,
  });
  document.documentElement.lang = lang;
  document.title = text?.[name] ?? '';
  notice.replaceChildren(heading, words, backUrl ? back : '');
}

/** Says this if the page is still there by then, instead of what was planned before. */
function sayAfter(ms: number, ...words: Parameters<typeof say>): void {
  clearTimeout(timer);
  timer = setTimeout(() => say(...words), ms);
}

async function ask(): Promise<Fields> {
  try {
    const body = new URLSearchParams({
      ...call,
      response_format: 'json',
      suppress_response_codes: 'true',
    });
    const response = await fetch(config.api, { method: 'POST', body });
    return response.status < 500 ? readAnswer(await response.text()) : {};
  } catch {
    return {};
  }
}

function post(fields: Record<string, string>): void {
  const action = config.api + location.hash;
  const form = make('form', { method: 'post', action, target: '_self' });
  for (const [name, value] of Object.entries(fields)) {
    form.append(make('input', { type: 'hidden', name, value }));
  }
  root.appendChild(form).submit();
}

async function passOn(successUrl: string, errorUrl: string): Promise<void> {
  const unanswered = (answer: Fields) =>
    fillIn(errorUrl, answer) + '&' + UNANSWERED_PARAMETER + '=1' + location.hash;
  setTimeout(() => notice.firstChild ?? say('wait'), BLANK_MS);
  if (isSigningOut) sayAfter(SLOW_ANSWER_MS, 'signOutSlow', home);
  else sayAfter(SLOW_ANSWER_MS, 'slow', unanswered({}));
  const answer = await ask();

  if (!isSigningOut) sayAfter(SLOW_PAGE_MS, 'sent', home);
  history.replaceState('sent', '');
  // Whatever a logout answers, the site goes on to ask whether anybody is still logged in.
  if (isLogout) return location.replace(successUrl + location.hash);
  // After any other error Luminate might not redirect, so the site is told directly. That answer
  // is not signed, and leads only to an error page.
  if (!/^\d+$/.test(String(answer.cons_id)) && String(answer.code) !== '204') {
    return location.replace(unanswered(answer));
  }
  post({ ...call, ...signingFields(answer, successUrl, errorUrl) });
}

root.appendChild(make('main', {})).append(notice);
notice.setAttribute('role', 'status');
notice.style.cssText =
  'max-width:26rem;margin:10vh auto;padding:0 1rem;font:1.125rem/1.5 system-ui,sans-serif;overflow-wrap:anywhere;color:CanvasText;background:Canvas';
addEventListener('pageshow', ({ persisted }) => persisted && sayAfter(0, 'sent', home));

// In a frame the page does nothing, so that another site cannot run it unseen.
if (top === self) {
  // `passOn` leaves this state in the history. If Back has returned to it, sending the visitor forward
  // again would mean that Back could never get past this page.
  if (history.state === 'sent') say('sent', home);
  else if (success && error && (isLogout || call.method === 'loginTest')) {
    void passOn(success.url, error.url);
  } else say('badLink', home);
}

export {};
