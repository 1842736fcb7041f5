/// <reference lib="dom" />
// Served as /auth/client.js. It defines the global `luminateSso`.
import type { ClientConfig } from './config';
import { readAnswer, type Fields } from './read-answer';
import type { LoginChange, LuminateSsoClient, LuminateUser } from './types';

/** The server puts this before the built script. */
declare const config: ClientConfig;
const { loginTest, locales, routes, sendsLoginTestUrl } = config;

type User = LuminateUser | null;

const failure = (code: string) => Object.assign(new Error(`luminateSso: ${code}`), { code });
const here = () => location.pathname + location.search + location.hash;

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
      signal: AbortSignal.timeout(15000),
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
      signal: AbortSignal.timeout(10000),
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

async function check(retries: number): Promise<{ user: User; seenAtLuminate: boolean }> {
  // The session is read before Luminate is asked, so that the server can tell if another tab signs
  // somebody in meanwhile.
  const user = await session();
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
  let busy = false;
  let stopped = false;

  function report(user: User) {
    const before = reported;
    reported = user;
    if (stopped || user?.consId === before?.consId) return;
    if (before) listener({ type: 'logout', user: null });
    if (user) listener({ type: 'login', user });
  }

  async function look() {
    const { user, seenAtLuminate } = await check(2);
    // A browser that blocks Luminate's cookies looks logged out. So the session is ended only if
    // this page has seen the login at Luminate before.
    const hasEnded =
      wasSeen && !seenAtLuminate && !stopped && user && user.consId === reported?.consId;
    if (hasEnded) await ask('logout', { localOnly: true });
    wasSeen = seenAtLuminate;
    report(hasEnded ? null : user);
  }

  function tick() {
    if (busy || document.hidden) return;
    busy = true;
    look()
      .catch(async (error: unknown) => {
        onError(error as Error);
        report(await session());
      })
      .catch(() => undefined)
      .finally(() => (busy = false));
  }

  const timer = setInterval(tick, Math.max(everySeconds || 60, 1) * 1000);
  document.addEventListener('visibilitychange', tick);
  tick();
  return () => {
    stopped = true;
    clearInterval(timer);
    document.removeEventListener('visibilitychange', tick);
  };
}

window.luminateSso = {
  session,
  check: () => check(2),
  watch,
  login(returnTo?: unknown) {
    const path = typeof returnTo === 'string' ? returnTo : here();
    location.assign(`${routes}/login?${withLocale({ returnTo: path })}`);
  },
  async logout(returnTo?: unknown) {
    const body = typeof returnTo === 'string' ? { returnTo } : {};
    location.assign(
      (await ask<{ luminateLogoutUrl: string }>(`logout?${withLocale({})}`, body))
        .luminateLogoutUrl,
    );
  },
};
