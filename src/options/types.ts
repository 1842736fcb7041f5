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
  /** Default: the host name of `baseUrl`. */
  siteName?: string | undefined;
  /** A path or an HTTPS URL, outside any guarded area. */
  logoUrl?: string | undefined;
  /** Where links to the home page lead: a path or an HTTPS URL. Default: `baseUrl`. */
  homeUrl?: string | undefined;
  /** Error pages link to it: a path, an HTTPS URL or a `mailto:` address. */
  contactUrl?: string | undefined;
}

/** Options of `luminateSso`. The first five are needed, here or in the environment. */
export interface LuminateSsoOptions {
  /** The Luminate site's base, up to `/site`. Default: `LUMINATE_URL`. */
  luminateUrl?: string | undefined;
  /** The API key, which is public. Default: `LUMINATE_API_KEY`. */
  apiKey?: string | undefined;
  /** The API secret key, or several while rotating. Default: `LUMINATE_API_SECRET`. */
  apiSecret?: string | readonly string[] | undefined;
  /** Public URL of where the middleware is mounted, path included. Default: `LUMINATE_BASE_URL`. */
  baseUrl?: string | undefined;
  /** 32 characters or more; of several, the first writes. Default: `LUMINATE_SESSION_SECRET`. */
  sessionSecret?: string | readonly string[] | undefined;
  /** How the browser calls `loginTest`: a self-submitting form (default) or a plain redirect. */
  loginTestMethod?: 'POST' | 'GET' | undefined;
  /** How far Luminate's timestamps may be from now, either way; 1 to 300. Default 10. */
  replayWindowSeconds?: number | undefined;
  /** Accept only this hash. Default: either. */
  signatureAlgorithm?: 'md5' | 'sha1' | undefined;
  /** Check Luminate's signed proof (default), or ask `login_test_url` who the visitor is. */
  identityProof?: 'signature' | 'back-channel' | undefined;
  /** The name of the PageBuilder page that `luminate-sso bridge-page` printed. Trips go through it. */
  bridgePage?: string | undefined;
  /** Sent to Luminate as `center_id`. */
  centerId?: string | number | undefined;
  /** Sent to Luminate as `source`. */
  source?: string | undefined;
  /** Sent to Luminate as `sub_source`. */
  subSource?: string | undefined;
  /** The path of your own login page below `baseUrl`, or `'hosted'` for Luminate's. */
  loginPage?: string | undefined;
  /** Makes the built-in pages your own. */
  pages?:
    | (SiteIdentity & {
        /** The name, logo, home page and contact for one of `locales`. */
        byLocale?: Partial<Record<LuminateLocale, SiteIdentity>> | undefined;
        /** The logo spells the name, which is then its `alt` and is not printed beside it. */
        logoShowsName?: boolean | undefined;
        /** `#rrggbb`. Readable shades for text and dark mode are derived from it. */
        color?: string | undefined;
        /** A path or an HTTPS URL, loaded after our own styles. */
        stylesheetUrl?: string | undefined;
        /** Your own wording of any text, by language. */
        messages?: Partial<Record<LanguageCode, Partial<LuminateSsoMessages>>> | undefined;
      })
    | undefined;
  /** The locales that your site offers; the first is the fallback. Default: English only. */
  locales?: readonly LuminateLocale[] | undefined;
  /** Picks one of `locales` where a sign-in begins. Anything else leaves it to the browser. */
  chooseLocale?: ((req: Request) => string | null | undefined) | undefined;
  /** Adds "Create an account" to the login page: `true` for Luminate's page, or your own URL. */
  registration?: boolean | string | undefined;
  /** Where the middleware's own routes live. Default `'/auth'`. */
  routePrefix?: string | undefined;
  /** The local session's lifetimes and cookie. */
  session?:
    | {
        /** Ends the session this long after its last guarded request. Default 1800. */
        idleSeconds?: number | undefined;
        /** Ends the session this long after sign-in. Default 43200. */
        absoluteSeconds?: number | undefined;
        /** Default `'luminate_session'`. On HTTPS, `__Host-` is put before it. */
        cookieName?: string | undefined;
      }
    | undefined;
  /** Keep asking Luminate whether the visitor is still logged in there. */
  revalidate?:
    | {
        /** How long an answer is trusted. */
        everySeconds: number;
        /** While Luminate is down, let sessions through (default) or answer 503. */
        onOutage?: 'allow' | 'deny' | undefined;
      }
    | undefined;
  /**
   * An API administrator account. Adds name, email and groups to the user. `true` reads it from
   * `LUMINATE_SERVER_LOGIN_NAME` and `LUMINATE_SERVER_PASSWORD`.
   */
  serverApi?: boolean | { loginName: string; loginPassword: string } | undefined;
  /** Where spent proofs and revocations are kept. Default: this process's memory. */
  store?: LuminateSsoStore | undefined;
  /** An undici dispatcher, such as a `ProxyAgent`, for this server's calls to Luminate. */
  dispatcher?: { dispatch(options: never, handler: never): boolean } | undefined;
  /** Runs before each new session. Return `false` to refuse it, or `{ accountId }` to link it. */
  onLogin?:
    ((user: LuminateUser, req: Request) => LoginDecision | Promise<LoginDecision>) | undefined;
  /** Receives audit events. With it set, errors no longer go to the console. */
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
   * that you want to answer, and the other errors get our page. The status is already set.
   */
  onError?:
    ErrorHandler | { [Code in LuminateSsoErrorCode]?: ErrorHandler<Code> | undefined } | undefined;
}

/** What `onLogin` may return: `false` or `null` refuses, `{ accountId }` links, `true` or nothing admits. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a hook may have no return statement
export type LoginDecision = boolean | { accountId: string } | null | undefined | void;

/** Options of `sso.requireLogin`. */
export interface RequireLoginOptions {
  /** Guard only these paths and all below them, however a file server would let them be spelt. */
  paths?: readonly string[] | undefined;
  /** Admit only members of any of these Luminate group ids. Needs `serverApi`. */
  groups?: readonly (string | number)[];
  /** Look the groups up again once they are this old. Default: they are as old as the session. */
  groupsMaxAgeSeconds?: number | undefined;
  /** Your own rule, which runs after the other checks. Only `true` admits. */
  allow?: (user: LuminateUser, req: Request) => boolean | undefined | Promise<boolean | undefined>;
}

/** Options of `sso.detectLogin`. */
export interface DetectLoginOptions {
  /** How long Luminate's "not logged in" is remembered; 10 to 86400. Default 900. */
  recheckSeconds?: number | undefined;
  /** Before a trip, have the server look whether Luminate is up, and skip it if not. */
  skipWhileDown?: boolean | undefined;
}
