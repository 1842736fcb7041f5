import type { NextFunction, Request, Response } from 'express';
import type { LuminateSsoAttempt } from '../attempt';
import type { LuminateSsoError, LuminateSsoErrorCode } from '../errors';
import type { LuminateSsoEvent } from '../events';
import type { LanguageCode, LuminateLocale, LuminateSsoMessages } from '../languages';
import type { LuminateSsoStore } from '../store/store';
import type { LuminateUser } from '../user';

export type ErrorHandler<Code extends LuminateSsoErrorCode = LuminateSsoErrorCode> = (
  error: LuminateSsoError & { readonly code: Code },
  req: Request,
  res: Response,
  next: NextFunction,
) => unknown;

interface SiteIdentity {
  /** Your name, on every page and in its title. Default: the host name of `baseUrl`. */
  siteName?: string | undefined;
  /** A path or an HTTPS URL that anonymous visitors can load. Default: no logo. */
  logoUrl?: string | undefined;
  /** Where links to the home page lead: a path or an HTTPS URL. Default: `baseUrl`. */
  homeUrl?: string | undefined;
  /** Where error pages link for help: a path, an HTTPS URL or `mailto:`. Default: no link. */
  contactUrl?: string | undefined;
}

/** Options of `luminateSso`. The first five are needed, here or in the environment. */
export interface LuminateSsoOptions {
  /** The Luminate site's address, up to `/site`. Default: the variable `LUMINATE_URL`. */
  luminateUrl?: string | undefined;
  /** The API key, which is public. Default: the variable `LUMINATE_API_KEY`. */
  apiKey?: string | undefined;
  /**
   * The API secret key, or the old and the new one while you change it. Default: the variable
   * `LUMINATE_API_SECRET`.
   */
  apiSecret?: string | readonly string[] | undefined;
  /**
   * The public URL at which the middleware is mounted, path included. Default: the variable
   * `LUMINATE_BASE_URL`.
   */
  baseUrl?: string | undefined;
  /**
   * A random secret of 32 characters or more, which encrypts the session cookie. In a list, the
   * first encrypts and all can decrypt. Default: the variable `LUMINATE_SESSION_SECRET`.
   */
  sessionSecret?: string | readonly string[] | undefined;
  /**
   * How the browser asks Luminate who is logged in: by a form that sends itself, or by a plain
   * redirect. `luminate-sso doctor` says which your site allows. Default `'POST'`.
   */
  loginTestMethod?: 'POST' | 'GET' | undefined;
  /** How old Luminate's answer may be, or how far ahead of your clock: 1 to 300. Default 10. */
  replayWindowSeconds?: number | undefined;
  /** Accept only this hash in Luminate's signatures. Default: either. */
  signatureAlgorithm?: 'md5' | 'sha1' | undefined;
  /**
   * How we make sure of who the visitor is. `'signature'` checks Luminate's hash of their id. With
   * `'back-channel'`, your server asks Luminate itself. Default `'signature'`.
   */
  identityProof?: 'signature' | 'back-channel' | undefined;
  /**
   * The name of the PageBuilder page into which your Luminate administrator has pasted the output of
   * `luminate-sso bridge-page`. Every sign-in and sign-out then passes through that page. Use it if
   * `luminate-sso doctor` says so. Default: none.
   */
  bridgePage?: string | undefined;
  /** Sent to Luminate as `center_id`. Default: none. */
  centerId?: string | number | undefined;
  /**
   * Sent to Luminate as `source`. It may take the credit for a later gift from the appeal that
   * brought the donor. Default: none.
   */
  source?: string | undefined;
  /** Sent to Luminate as `sub_source`, with the same risk as `source`. Default: none. */
  subSource?: string | undefined;
  /**
   * The path of your own login page below `baseUrl`, or `'hosted'` for Luminate's. Your page gets its
   * form from `req.luminate.loginForm`. Default: the built-in page.
   */
  loginPage?: string | undefined;
  /**
   * Gives the built-in pages your name, logo, colour and wording.
   *
   * @example
   * luminateSso({ pages: { siteName: 'River Trust', logoUrl: '/logo.svg', color: '#17634a' } });
   */
  pages?:
    | (SiteIdentity & {
        /** Another name, logo, home page or contact for one of `locales`. */
        byLocale?: Partial<Record<LuminateLocale, SiteIdentity>> | undefined;
        /** Set it if the logo spells your name, which is then not printed too. Default `false`. */
        logoShowsName?: boolean | undefined;
        /** Your colour, as `#rrggbb`. Readable shades are derived from it. Default `'#14568f'`. */
        color?: string | undefined;
        /** A path or an HTTPS URL, which is loaded after our own styles. Default: none. */
        stylesheetUrl?: string | undefined;
        /** Your own wording of any text, by language, as in `{ en: { userName: 'Email' } }`. */
        messages?: Partial<Record<LanguageCode, Partial<LuminateSsoMessages>>> | undefined;
      })
    | undefined;
  /** The locales that your site offers. The first is the fallback. Default: English only. */
  locales?: readonly LuminateLocale[] | undefined;
  /**
   * Picks one of `locales` for the request that begins a sign-in. It cannot be async. If it returns
   * anything else or throws, the browser's `Accept-Language` decides, as it does by default.
   *
   * @example
   * luminateSso({
   *   locales: ['en_CA', 'fr_CA'],
   *   chooseLocale: (req) => (req.originalUrl.startsWith('/fr/') ? 'fr_CA' : 'en_CA'),
   * });
   */
  chooseLocale?: ((req: Request) => string | null | undefined) | undefined;
  /**
   * Adds "Create an account" to the login page. Pass `true` for Luminate's page, or the URL of your
   * own. Default `false`.
   */
  registration?: boolean | string | undefined;
  /** Where the middleware's own routes live. Default `'/auth'`. */
  routePrefix?: string | undefined;
  /**
   * Paths below `baseUrl` whose routes take an escaped or a repeated slash, as `/tags/a%2Fb` does.
   * Elsewhere such a request is refused or redirected. Serve no private files below them. Default: none.
   *
   * @example
   * luminateSso({ verbatimPaths: ['/tags'] });
   */
  verbatimPaths?: readonly string[] | undefined;
  /** The lifetimes and the cookie of the session on your site. */
  session?:
    | {
        /** Ends the session this long after its last request to a guarded route. Default 1800. */
        idleSeconds?: number | undefined;
        /** Ends the session this long after sign-in. The most is a year. Default 43200. */
        absoluteSeconds?: number | undefined;
        /** On HTTPS, `__Host-` is put before it. Default `'luminate_session'`. */
        cookieName?: string | undefined;
      }
    | undefined;
  /**
   * Has your server keep asking Luminate whether the visitor is still logged in there, and end the
   * session if they are not. Default: it never asks.
   *
   * @example
   * luminateSso({ revalidate: { everySeconds: 60 } });
   */
  revalidate?:
    | {
        /** How long an answer is trusted. */
        everySeconds: number;
        /** While Luminate is down, let sessions through or answer 503. Default `'allow'`. */
        onOutage?: 'allow' | 'deny' | undefined;
      }
    | undefined;
  /**
   * An API administrator account, with which the user gets a name, an email address and groups.
   * `true` reads it from the variables `LUMINATE_SERVER_LOGIN_NAME` and `LUMINATE_SERVER_PASSWORD`.
   * Default `false`.
   */
  serverApi?: boolean | { loginName: string; loginPassword: string } | undefined;
  /**
   * Where sign-outs and used answers of Luminate's are remembered. With several servers, pass the
   * result of `postgresStore` or `redisStore`. Default: a `fileStore` in the system's temporary folder.
   */
  store?: LuminateSsoStore | undefined;
  /**
   * An undici dispatcher, such as a `ProxyAgent`, for your server's own calls to Luminate. Default:
   * undici's global one.
   */
  dispatcher?: { dispatch(options: never, handler: never): boolean } | undefined;
  /**
   * Runs before each new session. Return `false` or `null` to refuse the visitor, or `{ accountId }`
   * to add your own id to the user. If it throws, they are refused with `login_hook_failed`.
   * Default: everybody whom Luminate knows is admitted.
   *
   * @example
   * luminateSso({
   *   async onLogin(user) {
   *     const account = await accounts.findOrCreate(user.consId);
   *     return account.disabled ? false : { accountId: account.id };
   *   },
   * });
   */
  onLogin?:
    ((user: LuminateUser, req: Request) => LoginDecision | Promise<LoginDecision>) | undefined;
  /**
   * Receives sign-ins, sign-outs, errors and warnings, as plain data. Nobody waits for it, and if it
   * throws you get the warning `hook_threw`. Default: errors go to the console.
   *
   * @example
   * luminateSso({ onEvent: (event) => console.log(JSON.stringify(event)) });
   */
  onEvent?: ((event: LuminateSsoEvent) => unknown) | undefined;
  /**
   * Receives one entry for each sign-in, wrong password or refusal. Our pages then show the entry's
   * `reference` beside an error, for a visitor to read out. Nobody waits for it, and if it throws you
   * get the warning `hook_threw`. Default: no log, and no reference.
   *
   * @example
   * luminateSso({ onAttempt: (attempt) => console.log(JSON.stringify(attempt)) });
   */
  onAttempt?: ((attempt: LuminateSsoAttempt) => unknown) | undefined;
  /**
   * Sends your own error page. A function gets every error. An object has a function for each code
   * that you want to answer. The status is already set, and `next()` passes the error on to Express.
   * Default: the built-in pages.
   *
   * @example
   * luminateSso({ onError: { login_refused: (error, req, res) => res.render('account-closed') } });
   */
  onError?:
    ErrorHandler | { [Code in LuminateSsoErrorCode]?: ErrorHandler<Code> | undefined } | undefined;
}

/**
 * What `onLogin` may return. `true` or nothing admits the visitor, and `false` or `null` refuses
 * them. `{ accountId }` admits them, and adds your own id of up to 128 characters to the user.
 */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a hook may have no return statement
export type LoginDecision = boolean | { accountId: string } | null | undefined | void;

/** Options of `sso.requireLogin`. */
export interface RequireLoginOptions {
  /**
   * Guard only these paths and all below them, under every name that a file server knows them by.
   * They count from where the guard is mounted, and from the app's root. Default: every request that reaches the guard.
   *
   * @example
   * app.use(sso.requireLogin({ paths: ['/members'] }), express.static('site'));
   */
  paths?: readonly string[] | undefined;
  /**
   * Admit only members of any of these Luminate groups, by id. Others get 403. It needs `serverApi`.
   * Default: no group is needed.
   */
  groups?: readonly (string | number)[];
  /**
   * Look the groups up again once they are this old. It needs `serverApi`. If you set it, `allow` is
   * not asked while a lookup fails, and the guard stays shut. Default: 300 with `groups` or `allow`,
   * and otherwise no lookup.
   */
  groupsMaxAgeSeconds?: number | undefined;
  /**
   * Your own rule, which runs after the other checks. Only `true` admits the visitor, and anything
   * else gives 403. If it throws, your Express error handler gets the error.
   *
   * @example
   * app.use('/staff', sso.requireLogin({ allow: (user) => staff.has(user.consId) }));
   */
  allow?: (user: LuminateUser, req: Request) => boolean | undefined | Promise<boolean | undefined>;
}

/** Options of `sso.detectLogin`. */
export interface DetectLoginOptions {
  /** How long Luminate's "not logged in" is remembered: 10 to 86400. Default 900. */
  recheckSeconds?: number | undefined;
  /**
   * Have your server look whether Luminate is up before it sends a visitor there, and serve the page
   * at once if it is not. Default `true`.
   */
  skipWhileDown?: boolean | undefined;
}
