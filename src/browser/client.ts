// Served as /auth/client.js. It defines the global `luminateSso`.
import type { ClientConfig } from './config';
import { takeKeptLogin } from './kept-login';
import { forgetKeptPages, loadAfresh, reloadIfRestoredAfterSignOut } from './kept-pages';
import { readAnswer, type Fields } from './read-answer';
import type { LoginChange, LuminateSsoClient, LuminateUser } from './types';

/** The server puts this before the built script. */
declare const config: ClientConfig;
const { loginTest, locales, routes, sendsLoginTestUrl } = config;

type User = LuminateUser | null;

const failure = (code: string) => Object.assign(new Error(`luminateSso: ${code}`), { code });
const here = () => location.pathname + location.search + location.hash;

/** Safari has `AbortSignal.timeout` only from version 16. */
function abortAfter(ms: number): AbortSignal {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), ms);
  return controller.signal;
}

/** The offered locale in the page's own language, if there is one. */
function pageLocale(): string | undefined {
  const wanted = document.documentElement.lang.replace('-', '_').toLowerCase();
  const exact = locales.find((locale) => locale.toLowerCase() === wanted);
  return exact ?? locales.find((locale) => wanted.startsWith(locale.slice(0, 2)));
}

function withLocale(query: Record<string, string>): string {
  const locale = pageLocale();
  return new URLSearchParams(locale ? { ...query, locale } : query).toString();
}

async function ask<T>(route: string, body?: object): Promise<T> {
  const send = (url: string) =>
    fetch(url, {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', accept: 'application/json' },
      body: JSON.stringify(body),
      signal: abortAfter(15000),
    });
  let response = await send(`${routes}/${route}`);
  // A proxy that adds a slash by redirect has turned the POST into a GET.
  if (body && response.redirected) response = await send(response.url);
  const answer = (await response.json()) as T & { error: string };
  if (!response.ok) throw failure(answer.error);
  return answer;
}

async function askLuminate(): Promise<Fields | null> {
  const locale = pageLocale() ?? locales[0];
  let answer: Fields;
  try {
    const response = await fetch(loginTest.action, {
      method: 'POST',
      credentials: 'include',
      body: new URLSearchParams({ ...loginTest.fields, ...(locale && { s_locale: locale }) }),
      signal: abortAfter(10000),
    });
    answer = readAnswer(await response.text());
  } catch {
    throw failure('luminate_unavailable');
  }
  if (Number(answer.code) === 204 || String(answer.cons_id) === '0') return null;
  if (answer.cons_id) return answer;
  throw failure(answer.code ? 'luminate_error' : 'luminate_unavailable');
}

const session = async () => (await ask<{ user: User }>('session')).user;

async function check(
  retries: number,
  onSession?: (user: User) => void,
): Promise<{ user: User; seenAtLuminate: boolean }> {
  // The session is read before Luminate is asked, so that the server can tell if another tab signs
  // somebody in meanwhile.
  const user = await session();
  onSession?.(user);
  const answer = await askLuminate();
  if (!answer || String(answer.cons_id) === user?.consId) {
    return { user, seenAtLuminate: !!answer };
  }

  const { cons_id, timestamp, signature } = answer;
  const login_test_url = sendsLoginTestUrl ? answer.login_test_url : undefined;
  try {
    const verified = await ask<{ user: User }>('verify', {
      cons_id,
      timestamp,
      signature,
      login_test_url,
      signed_in_before: user?.consId ?? '',
    });
    return { user: verified.user, seenAtLuminate: true };
  } catch (error) {
    const { code } = error as { code?: string };
    if (code === 'logged_out') return { user, seenAtLuminate: true };
    const isRetryable = code === 'proof_spent' || code === 'browser_mismatch';
    if (!isRetryable || retries === 0) throw error;
    await new Promise((resolve) => setTimeout(resolve, 1000));
    return check(retries - 1);
  }
}

function watch(
  listener: (change: LoginChange) => void,
  { everySeconds = 60, onError = console.warn }: Parameters<LuminateSsoClient['watch']>[1] = {},
): () => void {
  let reported: User = null;
  let wasSeen = false;
  /** The look that is under way. An earlier one may still finish, and what it found is dropped. */
  let current: object | undefined;

  function report(user: User) {
    const before = reported;
    reported = user;
    if (user?.consId === before?.consId) return;
    wasSeen = false;
    if (before) listener({ type: 'logout', user: null });
    if (user) listener({ type: 'login', user });
  }

  async function look(isRestored: boolean) {
    const own = (current = {});
    const reportIfCurrent = (user: User) => own === current && report(user);
    try {
      // Our own session is reported first, since Luminate may take long. One that has run out may be
      // about to be replaced, so its end is reported first only where Back has restored the page.
      const { user, seenAtLuminate } = await check(
        2,
        (ours) => (ours ?? isRestored) && reportIfCurrent(ours),
      );
      if (own !== current) return;
      // A browser that blocks Luminate's cookies looks logged out. So the session is ended only if
      // this page has seen the login at Luminate before.
      const hasEnded = wasSeen && !seenAtLuminate && user && user.consId === reported?.consId;
      if (hasEnded) await ask('logout', { localOnly: true }).then(forgetKeptPages);
      reportIfCurrent(hasEnded ? null : user);
      if (own === current) wasSeen = seenAtLuminate;
    } catch (error) {
      onError(error as Error);
      reportIfCurrent(await session());
    } finally {
      if (own === current) current = undefined;
    }
  }

  function lookIfVisible() {
    if (!document.hidden) look(false).catch(() => undefined);
  }

  // A page that Back has restored, or that comes to the front, does not wait for an earlier look.
  const onRestore = ({ persisted }: PageTransitionEvent) =>
    void (persisted && look(true).catch(() => undefined));
  const timer = setInterval(
    () => current ?? lookIfVisible(),
    Math.max(everySeconds || 60, 1) * 1000,
  );
  document.addEventListener('visibilitychange', lookIfVisible);
  addEventListener('pageshow', onRestore);
  lookIfVisible();
  return () => {
    current = undefined;
    clearInterval(timer);
    document.removeEventListener('visibilitychange', lookIfVisible);
    removeEventListener('pageshow', onRestore);
  };
}

reloadIfRestoredAfterSignOut();

window.luminateSso = {
  session,
  check: () => check(2),
  watch,
  login(returnTo?: unknown) {
    const path = typeof returnTo === 'string' ? returnTo : here();
    location.assign(`${routes}/login?${withLocale({ returnTo: path })}`);
  },
  async logout(returnTo?: unknown) {
    takeKeptLogin();
    forgetKeptPages();
    // Back must not restore this page, even in a browser that blocks storage.
    addEventListener('pageshow', ({ persisted }) => persisted && loadAfresh());
    const body = typeof returnTo === 'string' ? { returnTo } : {};
    location.assign(
      (await ask<{ luminateLogoutUrl: string }>(`logout?${withLocale({})}`, body))
        .luminateLogoutUrl,
    );
  },
};
