import type { LuminateLocale } from './languages';
import type { LuminateUser } from './user';

/**
 * What your own login page needs. Post it to `action` with the hidden `fields`, and inputs named
 * `user_name`, `password` and, if you like, `remember_me` with the value `true`.
 */
export interface LoginForm {
  /** Luminate's URL: the password never reaches your server. */
  action: string;
  /** Hidden inputs, by name. Escape them as you would any attribute. */
  fields: Record<string, string>;
  /** A sentence to show after Luminate has refused the login, in the visitor's language. */
  error: string | undefined;
  /** Luminate's code for that refusal, such as `'202'`. */
  errorCode?: string | undefined;
  /** Luminate's page for a forgotten password. */
  passwordHelpUrl: string;
  /** Where to create an account. Needs the `registration` option. */
  registerUrl?: string | undefined;
  /** The locale to show the page in. Needs the `locales` option. */
  locale?: LuminateLocale | undefined;
}

/** `req.luminate`, and `res.locals.luminate` in templates. */
export interface LuminateContext {
  /** The signed-in person, if any. Reading one makes the response private, as a guard does. */
  user: LuminateUser | undefined;
  /** Link here to sign in; add `?returnTo=` to choose where it ends. */
  readonly loginUrl: string;
  /** Post a form here to sign out. A link here asks for confirmation. */
  readonly logoutUrl: string;
  /** Present only on the page that `loginPage` names. */
  readonly loginForm?: LoginForm | undefined;
  /** Present only in `onError`, after a sign-in has failed: the path that the visitor wanted. */
  returnTo?: string | undefined;
  /**
   * The `reference` that this browser's entries have in `onAttempt`. Show it beside an error. It is
   * present only with that hook, in `onError` and on your own login page.
   */
  reference?: string | undefined;
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- Express's types are extended this way
  namespace Express {
    interface Request {
      /** Set by `app.use(luminateSso())`. */
      luminate: LuminateContext;
    }
    interface Locals {
      /** The same object as `req.luminate`. */
      luminate: LuminateContext;
    }
  }
}
