import type { Request } from 'express';
import { LuminateSsoError } from '../../errors';
import { LIMITS } from '../../limits';
import type { Settings } from '../../options/schema';
import { DOT_NAME } from './plain-path';
import { requestTarget, withoutQuery } from './request-target';

const ROUTE_NAMES = [
  'login',
  'start',
  'password',
  'callback',
  'logout',
  'logged-out',
  'verify',
  'session',
  'client.js',
] as const;

export type RouteName = (typeof ROUTE_NAMES)[number];

type Query = Record<string, string | undefined>;

/** The app's public URLs, all derived from `baseUrl` and never from a request's `Host`. */
export class Addresses {
  readonly origin: string;
  readonly basePath: string;
  readonly home: string;
  readonly prefix: string;
  readonly loginPath: string;
  readonly logoutPath: string;
  /** The built-in login page, or the app's own. */
  readonly loginPagePath: string;
  readonly maxReturnPath: number;
  /** The `verbatimPaths` option, with and without the base path. */
  readonly verbatimPaths: readonly string[];
  readonly #routeByPath = new Map<string, RouteName | 'own-login-page'>();
  readonly #loginPagePaths: string[];
  readonly #startsBelowBase: string[];
  readonly #routeStarts: string[];

  constructor(settings: Settings) {
    const { baseUrl, routePrefix, loginPage, loginTestMethod, bridgePage, verbatimPaths } =
      settings;
    this.origin = new URL(baseUrl).origin;
    this.basePath = baseUrl.slice(this.origin.length);
    this.home = `${this.basePath}/`;
    this.prefix = routePrefix;
    this.maxReturnPath = LIMITS.returnPathCharacters[bridgePage ? 'GET' : loginTestMethod];

    const ownPage = loginPage === 'hosted' ? undefined : loginPage && this.#belowBase(loginPage);
    this.loginPath = this.path('login');
    this.logoutPath = this.path('logout');
    this.loginPagePath = ownPage ? this.basePath + ownPage : this.path('password');

    // A proxy or a router may have taken the base path off, so each route is known with and without
    // it.
    const mounts = [...new Set(['', this.basePath])];
    for (const mount of mounts) {
      for (const name of ROUTE_NAMES) this.#routeByPath.set(`${mount}${routePrefix}/${name}`, name);
    }
    if (ownPage && this.#routeByPath.has(ownPage)) {
      throw new LuminateSsoError(
        'invalid_options',
        "loginPage is one of the middleware's own routes: choose another path, such as '/sign-in'.",
      );
    }
    const loginPagePaths = ownPage ? mounts.map((mount) => mount + ownPage) : [];
    for (const path of loginPagePaths) this.#routeByPath.set(path, 'own-login-page');
    this.#loginPagePaths = loginPagePaths.map((path) => path.toLowerCase());

    this.verbatimPaths = mounts.flatMap((mount) =>
      verbatimPaths.map((path) => mount + this.#belowBase(path)),
    );

    const starts = ownPage ? [routePrefix, ownPage] : [routePrefix];
    this.#startsBelowBase = starts;
    this.#routeStarts = mounts.flatMap((mount) => starts.map((start) => mount + start));
  }

  path(route: RouteName, query?: Query): string {
    return withQuery(`${this.basePath}${this.prefix}/${route}`, query);
  }

  url(route: RouteName, query?: Query): string {
    return this.origin + this.path(route, query);
  }

  /** Signs the visitor in from a second tab, while their unsent form waits in the first. */
  formLoginPath(locale: string | undefined): string {
    return this.path('login', { for: 'form', locale });
  }

  /**
   * Which of our routes a URL is for, if any. `mountPath` is what a router has taken off the front
   * of `url`.
   */
  routeOf(url: string, mountPath = ''): RouteName | 'own-login-page' | undefined {
    // If the router has taken the base path off already, a URL that begins with it again is one of
    // the app's own.
    const starts = mountPath === this.basePath ? this.#startsBelowBase : this.#routeStarts;
    for (const start of starts) {
      if (url.startsWith(start)) return this.#routeByPath.get(pathOf(url));
    }
    return undefined;
  }

  /** Whether this is the app's login page in another letter case, which Express routes alike. */
  misspellsLoginPage(url: string, mountPath = ''): boolean {
    const paths = this.#loginPagePaths;
    const index = paths.length > 0 ? paths.indexOf(pathOf(url).toLowerCase()) : -1;
    return mountPath === this.basePath ? index === 0 : index >= 0;
  }

  /**
   * Turns a path that Express saw into the one in the visitor's address bar. They differ if a proxy
   * strips or renames the base path. `routeRequest` is a request for one of our own routes. We know
   * its public path, so it shows what the proxy does to paths.
   */
  toPublicPath(seenPath: string, routeRequest: Request): string {
    const routePath = withoutQuery(requestTarget(routeRequest));
    const seenMount = routePath.slice(0, routePath.lastIndexOf(`${this.prefix}/`));
    return isWithin(seenMount, seenPath)
      ? this.basePath + seenPath.slice(seenMount.length)
      : seenPath;
  }

  /** A link between two paths as Express sees them, though a proxy may have changed their start. */
  linkFrom(seenPath: string, otherPath: string): string {
    // A client resolves dots and backslashes by itself, so a relative link could start anywhere.
    if (!this.basePath || seenPath.includes('\\') || DOT_NAME.test(seenPath)) {
      return seenPath.startsWith(this.home) ? otherPath : this.basePath + otherPath;
    }
    const [from, to] = [seenPath.split('/'), otherPath.split('/')];
    const shared = to.findIndex((name, index) => name !== from[index] || index === to.length - 1);
    return `./${'../'.repeat(from.length - 1 - shared)}${to.slice(shared).join('/')}`;
  }

  #belowBase(path: string): string {
    return path.startsWith(this.home) ? path.slice(this.basePath.length) : path;
  }
}

export function withQuery(path: string, query?: Query): string {
  const given = Object.entries(query ?? {}).filter((pair): pair is [string, string] => !!pair[1]);
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

function pathOf(url: string): string {
  return url.replace(/\/?([?#].*)?$/s, '');
}

function isWithin(mount: string, path: string): boolean {
  return path.startsWith(mount) && /^([/?]|$)/.test(path.slice(mount.length));
}
