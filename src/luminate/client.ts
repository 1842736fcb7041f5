import { asSsoError, LuminateSsoError } from '../errors';
import type { LuminateUser } from '../user';
import { readErrorCode, readGroups, readLogin, readRecord, readUser } from './answers';
import { loginTestWithHandle } from './login-handle';
import { readPastedPage } from './pasted-page';
import type { LuminateRecord } from './record';
import { apiCall, AS_JSON, throughBridge, type LuminateSite } from './requests';
import { NotReached, redirectTarget, send, TooSlow, type SendOptions } from './transport';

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

  /**
   * Rejects unless Luminate gives an API answer. An error answer counts, since Luminate would send
   * a browser back to us with that too.
   */
  async expectAnyAnswer(method: 'GET' | 'POST', timeoutMs: number): Promise<void> {
    const call = apiCall(this.#site, 'loginTest', AS_JSON);
    const reply = await send(call, { ...this.#options, method, timeoutMs });
    if (readErrorCode(reply) !== undefined) return;
    if (reply.status >= 300 && reply.status < 500) {
      const message = `Luminate, or something on the way, answered HTTP ${reply.status}.`;
      throw new NotReached('luminate_unavailable', message);
    }
    readLogin(reply);
  }

  /**
   * Rejects if the bridge page is missing. A redirect that may yet lead to it
   * passes, since the server follows only one to the same address.
   */
  async expectBridgePage(name: string, timeoutMs: number): Promise<void> {
    const failure = (what: string, Kind = LuminateSsoError) =>
      new Kind('luminate_unavailable', `The bridge page ${name} ${what}`);
    const call = throughBridge(this.#site, name);
    const reply = await send(call, { ...this.#options, method: 'GET', timeoutMs }).catch(
      (error: unknown) => {
        const Kind = error instanceof TooSlow ? TooSlow : NotReached;
        throw failure(`did not arrive. ${asSsoError(error).message}`, Kind);
      },
    );
    const target = redirectTarget(reply, call.action);
    if (target && (target.origin !== new URL(call.action).origin || target.search.includes(name))) {
      return;
    }
    if (readPastedPage(reply)) return;
    throw failure(`is missing. Run the doctor with --bridge-page ${name}.`);
  }

  async fetchProfile(consId: string, login: ServerApiLogin): Promise<LuminateUser> {
    const [user, groups] = await Promise.all([
      this.#askAbout(consId, login, 'getUser', [
        'name.first',
        'name.last',
        'email.primary_address',
      ]),
      this.#askAbout(consId, login, 'getUserGroups'),
    ]);
    return { ...readUser(user, consId), groups: readGroups(groups) };
  }

  async fetchRecord(
    consId: string,
    login: ServerApiLogin,
    fields?: readonly string[],
  ): Promise<LuminateRecord | undefined> {
    return readRecord(await this.#askAbout(consId, login, 'getUser', fields), consId, fields);
  }

  #askAbout(
    consId: string,
    login: ServerApiLogin,
    method: 'getUser' | 'getUserGroups',
    fields?: readonly string[],
  ) {
    const call = apiCall(this.#site, method, {
      ...AS_JSON,
      login_name: login.loginName,
      login_password: login.loginPassword,
      cons_id: consId,
      ...(fields && { fields: fields.join() }),
    });
    return send(call, this.#options);
  }
}
