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
import { faultIn, FIXES, PageFault } from './faults';

const MOST_STEPS = 14;
const OUR_ROUTE = /\/(login|start|callback|password)\/?$/;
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

  constructor(input: PageInput) {
    this.#input = input;
    this.probe = new Probe(input);
    this.routes = input.baseUrl + input.routePrefix;
  }

  /** One request. With `cookie`, it is another browser's, and the answer's cookies are not kept. */
  async ask(
    step: Step,
    { cookie, path }: { cookie?: string; path?: string } = {},
  ): Promise<Answer> {
    const { origin } = new URL(step.url);
    const sent = cookie ?? this.probe.cookieHeader(origin);
    const headers = { ...NAVIGATION, ...(sent && { cookie: sent }), ...(step.form && { origin }) };
    const signal = AbortSignal.timeout(PATIENTLY.timeoutMs);
    const answer = await send(step, headers, { signal, ...(path && { path }) }).catch(
      (error: unknown) => {
        const what = signal.aborted
          ? `gave no whole answer within ${PATIENTLY.timeoutMs / 1000} s`
          : `could not be reached (${nameFailure(error)})`;
        throw new PageFault(`${origin} ${what}.`, FIXES.reach);
      },
    );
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
      this.#expectFreshState(step, next);
      const onward = await this.#follow(next);
      if (!onward) return 'login-page';
      step = onward;
    }
    throw new PageFault(
      'The site sends the visitor round in circles.',
      `${FIXES.cookies} ${FIXES.store}`,
    );
  }

  /** The next request to the site, after any call to Luminate, or nothing if a login page is next. */
  async #follow(next: Step): Promise<Step | undefined> {
    if (this.#isPage(next.url)) return next;
    const { luminateUrl, page } = this.#input;
    if (next.url.startsWith(`${luminateUrl}/UserLogin?`)) return undefined;
    const routes = routesIn(next);
    if (routes && (routes !== this.routes || siteOf(routes) !== siteOf(page))) {
      const expected = routes === this.routes ? new URL(page).origin : this.routes;
      throw new PageFault(
        `The site sends visitors to sign in at ${routes}, and not at ${expected}.`,
        FIXES.baseUrl,
      );
    }
    const { origin, pathname, searchParams } = new URL(next.url);
    if (next.url.startsWith(`${luminateUrl}/`)) return this.#crossLuminate(next);
    if (next.url.startsWith(`${this.routes}/`) && /\/(login|start|callback)\/?$/.test(pathname)) {
      return next;
    }
    if (origin === new URL(this.routes).origin && searchParams.has('state')) return undefined;
    throw new PageFault(
      `The sign-in leads to ${origin}, and not to the page or to ${luminateUrl}.`,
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
    const fix = { 400: usual, 404: FIXES.baseUrl, 503: FIXES.store }[answer.status];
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

/** Where the routes lie to which this step leads, at once or by way of Luminate, if it begins a sign-in. */
export function routesIn({ url, form }: Step): string | undefined {
  const query = form ?? URL.parse(url)?.searchParams;
  const target = URL.parse(query?.get('success_redirect') ?? url);
  if (!target || !OUR_ROUTE.test(target.pathname)) return undefined;
  const isOurs =
    target.searchParams.has('state') ||
    target.searchParams.has('returnTo') ||
    target.pathname.endsWith('/auth/login');
  return isOurs ? target.origin + target.pathname.replace(OUR_ROUTE, '') : undefined;
}

function stateIn({ url, form }: Step): string | undefined {
  return /state(?:=|%3D)(1\.[\w-]+)/.exec(`${url} ${form?.toString() ?? ''}`)?.[1];
}

/** A visitor on `www.` signs in on the main host name, or the other way round. */
function siteOf(url: string): string {
  return URL.parse(url)?.origin.replace('://www.', '://') ?? '';
}
