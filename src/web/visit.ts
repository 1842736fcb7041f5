import type { Request, Response } from 'express';
import { LuminateSsoError } from '../errors';
import type { Session } from '../session/format';
import type { Standing } from '../session/standing';
import { copyUser, type LuminateUser } from '../user';
import type { LoginForm, LuminateContext } from './context';
import { renewOnResponse } from './session-cookie';
import type { Site } from './site';

/** `req.luminate`. Guards read its private side, which the app can neither change nor log. */
export class Visit implements LuminateContext {
  user: LuminateUser | undefined = undefined;
  readonly loginUrl: string;
  readonly logoutUrl: string;
  loginForm: LoginForm | undefined = undefined;

  readonly #site: Site;
  /** The visit of another `luminateSso()` that is mounted before ours. */
  readonly #earlier: unknown;
  #standing: Standing | Promise<Standing>;
  #isRenewing = false;

  constructor(site: Site, req: Request, res: Response) {
    this.loginUrl = site.loginUrl;
    this.logoutUrl = site.logoutUrl;
    this.#site = site;
    this.#earlier = req.luminate;
    req.luminate = res.locals.luminate = this;
  }

  /** The visit that `site` began, which becomes `req.luminate` again if another replaced it. */
  static resume(site: Site, req: Request, res: Response): Visit | undefined {
    const latest: unknown = req.luminate;
    for (let visit = latest; visit instanceof Visit; visit = visit.#earlier) {
      if (visit.#site !== site) continue;
      if (visit !== latest) req.luminate = res.locals.luminate = visit;
      return visit;
    }
    return undefined;
  }

  get standing(): Standing | Promise<Standing> {
    return this.#standing;
  }

  /** Leaves the visitor anonymous until a guard needs the answer. */
  defer(standing: Promise<Standing>): void {
    this.#standing = standing;
  }

  settle(standing: Standing): void {
    this.#standing = standing;
    if (standing instanceof LuminateSsoError) this.#site.reporter.error(standing);
    else if (standing) this.user = copyUser(standing.user);
  }

  renewIfDue(res: Response, session: Session): void {
    if (this.#isRenewing || !this.#site.sessions.isRenewalDue(session, Date.now())) return;
    this.#isRenewing = true;
    renewOnResponse(this.#site, res, session);
  }
}
