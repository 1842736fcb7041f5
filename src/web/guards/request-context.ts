import { isDeepStrictEqual } from 'node:util';
import type { Request, Response } from 'express';
import { ANONYMOUS, type SessionCheck } from '../../session/check';
import type { Session } from '../../session/format';
import type { OpenedCookie } from '../../session/session-cache';
import { copyUser, type LuminateUser } from '../../user';
import type { LoginForm, LuminateContext } from '../../request-types';
import { libraryOf } from '../fragments/library';
import { holdingBody } from '../http/after-wait';
import {
  canChangeHeaders,
  keepPrivate,
  makePrivateUnlessChosen,
  varyByCookie,
} from '../http/caching';
import { isPassedOn } from '../http/origin';
import { routingKey } from '../http/routing';
import type { Services } from '../services';

const UNCHECKED = { status: 'unchecked' } as const;
/**
 * Leads from a proxy or an heir of a context, which has no private fields, to the context itself. It
 * holds a function, since a deep proxy such as Vue's would wrap an object too.
 */
const SELF = Symbol('context');

/** `req.luminate`. Guards rely on its private fields, which the app can neither change nor log. */
export class RequestContext implements LuminateContext {
  /** It is an own property, so that a spread, `JSON.stringify` and Handlebars all find it. */
  static readonly #USER: PropertyDescriptor = {
    enumerable: true,
    configurable: true,
    get(this: RequestContext) {
      const self = this[SELF]();
      if (self.#check.status === 'signed-in') self.#noteUserRead();
      return self.#user;
    },
    set(this: RequestContext, user: LuminateUser | undefined) {
      this[SELF]().#user = user;
    },
  };

  declare readonly [SELF]: () => RequestContext;
  declare user: LuminateUser | undefined;
  readonly loginUrl: string;
  readonly logoutUrl: string;
  loginForm: LoginForm | undefined = undefined;

  readonly #services: Services;
  readonly #req: Request;
  readonly #res: Response;
  #user: LuminateUser | undefined;
  /** The context of another `luminateSso()` that is mounted before ours. */
  readonly #earlier: unknown;
  #cookie: OpenedCookie | undefined;
  #check: SessionCheck | typeof UNCHECKED = ANONYMOUS;
  /** The profile, if a guard has looked it up since the sign-in. */
  #profile: LuminateUser | undefined;
  #isRenewalDue = false;
  #isServingSignedIn = false;
  #isKeptPrivate = false;
  #exemptKey: string | undefined;

  constructor(services: Services, req: Request, res: Response) {
    Object.defineProperty(this, 'user', RequestContext.#USER);
    Object.defineProperty(this, SELF, { value: () => this, configurable: true });
    this.loginUrl = services.addresses.loginPath;
    this.logoutUrl = services.addresses.logoutPath;
    this.#services = services;
    this.#req = req;
    this.#res = res;
    this.#earlier = req.luminate;
    this.#publish(req, res);
  }

  /**
   * Finds the context that a guard's own `luminateSso()` made for the request. An app may mount two
   * of those, and `req.luminate` then holds the later one's context. So this puts the guard's own
   * back there, and the handler sees the user whom that guard admitted.
   */
  static resume(services: Services, req: Request, res: Response): RequestContext | undefined {
    const latest: unknown = req.luminate;
    for (let context = latest; context instanceof RequestContext; context = context.#earlier) {
      if (context.#services !== services) continue;
      if (context !== latest) context.#publish(req, res);
      return context;
    }
    return undefined;
  }

  /** `getUser` has given the app the user of this request, which may never have met `app.use(sso)`. */
  static noteUserGiven({ luminate, res }: Partial<Request>): void {
    if (luminate instanceof RequestContext) return luminate[SELF]().#noteUserRead();
    if (!res || !canChangeHeaders(res)) return;
    makePrivateUnlessChosen(res);
    keepPrivate(res, () => undefined);
  }

  /**
   * The result of the session's check. It is `unchecked` if that needs a wait, until `finishCheck`
   * has run.
   */
  get check(): SessionCheck | typeof UNCHECKED {
    return this.#check;
  }

  /** Opens the session cookie. Unless its session has just passed the check, it is left unchecked. */
  beginCheck(req: Request): void {
    const now = Date.now();
    const cookie = (this.#cookie = this.#services.sessionCookie.open(req, now));
    if (!cookie) return;
    const { session } = cookie;
    this.#isRenewalDue = now - session.renewedAt >= cookie.renewAfterMs;
    if (this.#services.checks.hasJustPassed(cookie, now)) {
      this.#record({ status: 'signed-in', session });
    } else this.#check = UNCHECKED;
  }

  async finishCheck(): Promise<void> {
    this.#record(await holdingBody(this.#req, this.#services.checks.check(this.#cookie)));
  }

  noteSessionEnded(): void {
    this.#check = ANONYMOUS;
    this.#user = undefined;
  }

  /** Only what Luminate has changed is taken over, since the app may have changed the rest. */
  noteProfile(profile: LuminateUser): void {
    const before: Record<string, unknown> = { ...this.#cookie?.session.user, ...this.#profile };
    const changes = Object.entries(copyUser(profile)).filter(
      ([name, value]) => !isDeepStrictEqual(value, before[name]),
    );
    this.#profile = profile;
    this.#user &&= { ...this.#user, ...Object.fromEntries(changes) };
  }

  /**
   * A copy of the user from our own records, since the app is free to change `req.luminate.user`.
   */
  trueUser(session: Session): LuminateUser {
    return copyUser({ ...session.user, ...this.#profile });
  }

  /**
   * Lets a request for the app's own login page past the guards, unless later middleware rewrites
   * it into another.
   */
  exempt(req: Request): void {
    this.#exemptKey = routingKey(req);
  }

  isExempt(req: Request): boolean {
    return this.#exemptKey !== undefined && this.#exemptKey === routingKey(req);
  }

  /**
   * What every guard does for a signed-in visitor. It keeps the response out of shared caches,
   * takes up a profile that was missed at sign-in, and has the cookie renewed if that is due.
   */
  serveSignedIn(res: Response, session: Session): void {
    this.#servePrivately(res);
    if (this.#isServingSignedIn) return;
    this.#isServingSignedIn = true;
    const missed = this.#services.profiles?.missedProfileOf(session);
    if (missed?.found) {
      this.noteProfile(missed.found);
      this.#isRenewalDue ||= session.renewedAt < missed.at;
    }
  }

  /** What a guard does when it lets a visitor through who has no user. */
  serveWithoutUser(res: Response): void {
    // A session that we could not check may still be read by `getUser` a moment later.
    if (this.#check.status === 'anonymous') varyByCookie(res);
    else this.#servePrivately(res);
  }

  /** Any page that has read a signed-in user may show them, whether or not it has a guard. */
  #noteUserRead(): void {
    if (!this.#isKeptPrivate && canChangeHeaders(this.#res)) this.#servePrivately(this.#res);
  }

  #servePrivately(res: Response): void {
    makePrivateUnlessChosen(res);
    if (this.#isKeptPrivate) return;
    this.#isKeptPrivate = true;
    keepPrivate(res, () => {
      const req = this.#req;
      if (isPageFetch(req, res)) this.#services.fetchedCookie.note(req, res);
      // CloudFront keeps a response of 500 or more whatever its headers say, with its cookies.
      const mayRenew = this.#isServingSignedIn && this.#isRenewalDue && res.statusCode < 500;
      if (mayRenew && this.#cookie) this.#services.sessionCookie.renew(res, this.#cookie);
    });
  }

  #publish(req: Request, { locals }: Partial<Response>): void {
    req.luminate = this;
    // A plain Node response has no locals.
    if (locals) locals.luminate = this;
  }

  #record(check: SessionCheck): void {
    this.#check = check;
    if (check.status === 'signed-in') this.#user = copyUser(check.session.user);
    if (check.status === 'unavailable') this.#services.reporter.error(check.error);
  }
}

/** Whether a script may show this response. Turbo also shows what it has prefetched. */
function isPageFetch(req: Request, res: Response): boolean {
  const { 'sec-fetch-mode': mode, 'sec-fetch-dest': destination } = req.headers;
  if (mode === 'navigate' || req.method === 'HEAD') return false;
  if (libraryOf(req)) return true;
  const isHtml = () => /^text\/html/i.test(String(res.getHeader('Content-Type')));
  return destination === 'empty' && !isPassedOn(req) && isHtml();
}
