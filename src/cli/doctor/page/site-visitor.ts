import { setTimeout as sleep } from 'node:timers/promises';
import { nameFailure } from '../../../errors';
import {
  formIn,
  redirectAfter,
  send,
  sessionIn,
  type Answer,
  type Step,
} from '../../../testing/send';
import type { DoctorInput } from '../input';
import { PATIENTLY, Probe } from '../probe';
import { faultIn, FIXES, isThrottled, PageFault } from './faults';
import { isBelow, routesIn, siteOf, stateIn } from './routes';

const MOST_STEPS = 14;
export const CONNECTIONS = 8;
/** For all the checks of a page together. */
const MOST_MS = 100_000;
/** How often one visitor waits a second for a limit on the rate of requests. */
const MOST_PAUSES = 8;
const NAVIGATION = {
  accept: 'text/html,*/*;q=0.8',
  'sec-fetch-mode': 'navigate',
  'sec-fetch-dest': 'document',
  'user-agent': 'Mozilla/5.0 (compatible; express-luminate-sso doctor)',
};

export type PageInput = DoctorInput & { page: string; baseUrl: string };

/** A visit ends on the page, or else before a login page, which is never requested. */
export type Arrival = { readonly url: string; readonly answer: Answer } | 'login-page';

/**
 * A probe that visits the running site too. It asks for nothing there but the page and our routes,
 * each time on a new connection.
 */
export class SiteVisitor {
  readonly probe: Probe;
  readonly routes: string;
  /** The request to the callback that last gave it a session. */
  callback: { readonly url: string; readonly cookie: string } | undefined;
  /** Every session that it has been given, as a Cookie header. */
  readonly sessions = new Set<string>();
  /** The bridge page that the site has sent it through. */
  bridgePage: string | undefined;
  readonly #input: PageInput;
  readonly #statesSeen = new Set<string>();
  #deadline: number;
  #pauses = 0;

  /** A second visitor has only the time that the first has left. */
  constructor(input: PageInput, first?: SiteVisitor) {
    this.#deadline = first ? first.#deadline : performance.now() + MOST_MS;
    this.#input = input;
    this.probe = new Probe(input);
    this.routes = input.baseUrl + input.routePrefix;
  }

  /** For the sign-out that must follow even a check that has run out of time. */
  grantMoreTime(): void {
    this.#deadline = performance.now() + PATIENTLY.timeoutMs;
    this.#pauses = MOST_PAUSES / 2;
  }

  /** Its cookies without a load balancer's, which would lead every request to one instance. */
  ourCookies(header = this.probe.cookieHeader(this.routes)): string {
    const [name = ''] = [...this.sessions].join().split('=');
    return header
      .split('; ')
      .filter((pair) => pair.startsWith(name))
      .join('; ');
  }

  /** Asks on several new connections, so that a load balancer leads to each instance. */
  async askOften(url: string, cookie: string, times = CONNECTIONS): Promise<Answer[]> {
    const answers = [];
    while (answers.length < times) answers.push(await this.ask({ url }, { cookie }));
    return answers;
  }

  /** Our pages have no `form-action`, so one is a proxy's. */
  expectFormToWork({ headers }: Answer): void {
    const allowed = /form-action([^;,]*)/i.exec(String(headers['content-security-policy']))?.[1];
    const { hostname } = new URL(this.#input.luminateUrl);
    if (allowed === undefined || allowed.includes(hostname) || /\*|https:(\s|$)/.test(allowed)) {
      return;
    }
    throw new PageFault(
      'A Content-Security-Policy that was added to our page stops its form from going to Luminate.',
      'Have your proxy or CDN leave its policy off our routes.',
    );
  }

  /** One request. With `cookie`, it is another browser's, and the answer's cookies are not kept. */
  async ask(
    step: Step,
    { cookie, path }: { cookie?: string | undefined; path?: string | undefined } = {},
  ): Promise<Answer> {
    const { origin } = new URL(step.url);
    const sent = cookie ?? this.probe.cookieHeader(origin);
    const headers = { ...NAVIGATION, ...(sent && { cookie: sent }), ...(step.form && { origin }) };
    const ms = Math.min(PATIENTLY.timeoutMs, Math.ceil(this.#deadline - performance.now()));
    const signal = AbortSignal.timeout(Math.max(ms, 0));
    const answer = await send(step, headers, { signal, ...(path && { path }) }).catch(
      (error: unknown) => {
        const what = signal.aborted
          ? `gave no whole answer within ${PATIENTLY.timeoutMs / 1000} s, or took over ${MOST_MS / 1000} s in all`
          : `could not be reached (${nameFailure(error)})`;
        throw new PageFault(`${origin} ${what}.`, FIXES.reach);
      },
    );
    if (isThrottled(answer) && this.#pauses++ < MOST_PAUSES) {
      await sleep(1000);
      return this.ask(step, { cookie, path });
    }
    if (cookie === undefined) this.probe.keepCookies(origin, answer.headers['set-cookie']);
    const session = sessionIn(answer);
    if (session) this.sessions.add(session);
    return answer;
  }

  /** Opens the page as a browser would, and goes along with any sign-in that it begins. */
  async open(): Promise<Arrival> {
    let step: Step = { url: this.#input.page };
    for (let count = 0; count < MOST_STEPS; count++) {
      const cookie = this.probe.cookieHeader(step.url);
      const answer = await this.ask(step);
      const isPage = this.#isPage(step.url);
      if (!isPage && sessionIn(answer)) this.callback = { url: step.url, cookie };
      const next = redirectAfter(step, answer) ?? (isPage ? undefined : formIn(answer));
      if (isPage && !(next && (this.#isPage(next.url) || routesIn(next)))) {
        return { url: step.url, answer };
      }
      if (!next) throw this.#faultOnRoute(step, answer);
      if (answer.status === 200) this.expectFormToWork(answer);
      this.#expectFreshState(step, next);
      if (!isPage && this.#isLoginPage(next)) return 'login-page';
      step = await this.#follow(next);
    }
    throw new PageFault(
      'The site sends the visitor round in circles.',
      `${FIXES.cookies} ${FIXES.store}`,
    );
  }

  /** Whether one of our routes leads to a login page: ours, the app's own or Luminate's. */
  #isLoginPage(next: Step): boolean {
    if (next.url.startsWith(`${this.#input.luminateUrl}/UserLogin?`)) return true;
    const isOnSite = new URL(next.url).origin === new URL(this.routes).origin;
    return isOnSite && stateIn(next) !== undefined && !isBelow(this.routes, next.url);
  }

  /** The next request to the site, after any call to Luminate. */
  async #follow(next: Step): Promise<Step> {
    if (this.#isPage(next.url)) return next;
    const { luminateUrl, page } = this.#input;
    const routes = routesIn(next);
    if (routes && (routes !== this.routes || siteOf(routes) !== siteOf(page))) {
      const expected = routes === this.routes ? new URL(page).origin : this.routes;
      throw new PageFault(
        `The site sends visitors to sign in at ${routes}, and not at ${expected}.`,
        FIXES.baseUrl,
      );
    }
    if (next.url.startsWith(`${luminateUrl}/`)) return this.#crossLuminate(next);
    if (isBelow(this.routes, next.url)) return next;
    throw new PageFault(
      `The sign-in leads to ${new URL(next.url).origin}, and not to the page or to ${luminateUrl}.`,
      'Check that the app has the same LUMINATE_URL and LUMINATE_BASE_URL as the doctor.',
    );
  }

  async #crossLuminate({ url, form }: Step): Promise<Step> {
    const callback = `${this.routes}/callback`;
    this.bridgePage = form?.get('pagename') ?? undefined;
    const call = { action: url, fields: Object.fromEntries(form ?? []) };
    const { reply, callbackQuery } = this.bridgePage
      ? await this.probe.playBridge(call.fields, callback)
      : await this.probe.visit(form ? 'POST' : 'GET', call, { callback });
    if (callbackQuery !== undefined) return { url: `${callback}?${callbackQuery}` };
    throw new PageFault(
      `Luminate answers the site's call with HTTP ${reply.status}, and does not send the visitor back.`,
      'Give the app the same settings as the doctor, and the options that this report names.',
    );
  }

  /** The app seals a new state each time, so only a cache can hand one out twice. */
  #expectFreshState(step: Step, next: Step): void {
    const state = stateIn(next);
    if (!state || state === stateIn(step)) return;
    if (this.#statesSeen.has(state)) {
      throw new PageFault(
        'A cache has kept the redirect to the sign-in, and gives it out again.',
        FIXES.cache,
      );
    }
    this.#statesSeen.add(state);
  }

  #faultOnRoute({ url }: Step, answer: Answer): PageFault {
    const { pathname } = new URL(url);
    const usual = pathname.includes('/callback') ? FIXES.query : FIXES.cookies;
    const fix = { 200: FIXES.routes, 400: usual, 404: FIXES.routes, 503: FIXES.store }[
      answer.status
    ];
    return faultIn(answer, pathname, fix);
  }

  #isPage(url: string): boolean {
    const nameOf = (one: string) =>
      siteOf(one) + (URL.parse(one)?.pathname.replace(/\/$/, '') ?? '');
    const hosts = [this.#input.page, this.routes].map((one) => new URL(one).origin);
    return (
      nameOf(url) === nameOf(this.#input.page) && hosts.some((host) => url.startsWith(`${host}/`))
    );
  }
}
