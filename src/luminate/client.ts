import type { LuminateUser } from '../user';
import { readGroups, readLogin, readUser } from './answers';
import { loginTestWithHandle } from './login-handle';
import { apiCall, AS_JSON, type LuminateSite } from './requests';
import { send, type SendOptions } from './transport';

export interface ServerApiLogin {
  readonly loginName: string;
  readonly loginPassword: string;
}

/** The questions that this server asks Luminate directly. */
export class LuminateClient {
  readonly #site: LuminateSite;
  readonly #options: SendOptions;

  constructor(site: LuminateSite, options: SendOptions) {
    this.#site = site;
    this.#options = options;
  }

  async whoIsLoggedIn(loginHandle: string): Promise<string | undefined> {
    return readLogin(await send(loginTestWithHandle(this.#site, loginHandle), this.#options));
  }

  /** Whether `login_test_url` answers with this person. */
  async answersWith(loginHandle: string | undefined, consId: string): Promise<boolean> {
    return loginHandle !== undefined && (await this.whoIsLoggedIn(loginHandle)) === consId;
  }

  /** Asks twice, because the URL may hold a token that works only once. */
  async keepsAnsweringWith(loginHandle: string, consId: string): Promise<boolean> {
    return (await this.answersWith(loginHandle, consId)) && this.answersWith(loginHandle, consId);
  }

  async fetchProfile(consId: string, login: ServerApiLogin): Promise<LuminateUser> {
    const common = {
      ...AS_JSON,
      login_name: login.loginName,
      login_password: login.loginPassword,
      cons_id: consId,
    };
    const fields = 'name.first,name.last,email.primary_address';
    const [user, groups] = await Promise.all([
      send(apiCall(this.#site, 'getUser', { ...common, fields }), this.#options),
      send(apiCall(this.#site, 'getUserGroups', common), this.#options),
    ]);
    return { ...readUser(user, consId), groups: readGroups(groups) };
  }
}
