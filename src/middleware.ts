import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RequestHandler } from 'express';
import { LuminateSsoError } from './errors';
import { Reporter } from './events';
import { simulatorsHere } from './io/default-place';
import { isConsId } from './luminate/proof';
import type { LuminateRecord } from './luminate/record';
import type { DetectLoginOptions, LuminateSsoOptions, RequireLoginOptions } from './options/types';
import { resolveSettings, type Settings } from './options/schema';
import { SAFE_API_SECRET_LENGTH } from './options/secrets';
import { copyUser, type LuminateUser } from './user';
import { detectLogin } from './web/guards/detect-login';
import { optionalLogin } from './web/guards/optional-login';
import { RequestContext } from './web/guards/request-context';
import { requireLogin } from './web/guards/require-login';
import { handleRequests } from './web/handle-requests';
import { createServices } from './web/services';

/**
 * Middleware that serves `/auth/*` and sets `req.luminate`. Three of its methods make a guard, which
 * is middleware that you put before a page, and somewhere after `app.use(sso)`.
 */
export interface LuminateSso extends NodeMiddleware, RequestHandler {
  /**
   * Lets only signed-in visitors through. Others are sent to sign in, or get 401 if the request
   * is not a page load.
   *
   * @throws `invalid_options` for a wrong option, or for one about groups without `serverApi`.
   * @example
   * app.use('/members', sso.requireLogin());
   */
  requireLogin: (options?: RequireLoginOptions) => Guard;
  /**
   * Lets everybody through, but first signs in a visitor whom Luminate already knows. To find
   * out, it sends an anonymous visitor's browser to Luminate and back.
   *
   * @throws `invalid_options` for a wrong option.
   * @example
   * app.get('/', sso.detectLogin(), page);
   */
  detectLogin: (options?: DetectLoginOptions) => Guard;
  /**
   * Lets everybody through, and never redirects. It is for pages that show the user if there is
   * one: it keeps such a page out of caches, and renews the session.
   *
   * @example
   * app.use(sso, express.static('public'), sso.optionalLogin());
   */
  optionalLogin: () => Guard;
  /**
   * Gives the user of any Node request, or `undefined` if nobody is signed in. It makes the checks
   * that a guard makes on the server, but does not renew the session.
   *
   * @throws A {@link LuminateSsoError} if that cannot be told, such as `store_unavailable`.
   * @example
   * server.on('upgrade', async (req) => console.log(await sso.getUser(req)));
   */
  getUser: (req: Pick<IncomingMessage, 'headers'>) => Promise<LuminateUser | undefined>;
  /**
   * Gives fields of a supporter's record, or `undefined` if there is no such record. It reads
   * anybody's, so never pass an id that a visitor sent.
   *
   * @param fields - Luminate's names for them. Default: all that Luminate shows.
   * @throws A {@link LuminateSsoError} if Luminate is down, takes over two seconds or refuses the
   * call. Its code is `invalid_options` for a wrong argument, or without `serverApi`.
   * @example
   * await sso.fetchRecord(user.consId, ['primary_address.city', 'custom_string3']);
   */
  fetchRecord: (
    consId: string | number,
    fields?: readonly string[],
  ) => Promise<LuminateRecord | undefined>;
  /**
   * Ends every session that a person has now. To keep them out, refuse them in `onLogin` too.
   *
   * @throws A {@link LuminateSsoError}: `invalid_options` for a wrong id, and `store_unavailable` or
   * `store_full` if the store did not take it. Call it again then. In a process that has served no request,
   * it also rejects if nobody has signed in with the store, which may then not be the app's.
   * @example
   * await sso.revokeSessions('1001');
   */
  revokeSessions: (consId: string | number) => Promise<void>;
}

/** Socket libraries call middleware with a plain Node request and response. */
type NodeMiddleware = (
  req: IncomingMessage,
  res: ServerResponse,
  next: (error?: unknown) => void,
) => void;

/**
 * A guard's type is generic, so that the handler after it keeps the types of its route's
 * parameters.
 */
type Guard = <Params>(...args: Parameters<RequestHandler<Params>>) => void;

/**
 * Makes the middleware that signs visitors in with their Luminate Online account. With no options it
 * reads the variables `LUMINATE_URL`, `LUMINATE_API_KEY`, `LUMINATE_API_SECRET`, `LUMINATE_BASE_URL`
 * and `LUMINATE_SESSION_SECRET`.
 *
 * @throws A {@link LuminateSsoError} with the code `invalid_options` if an option is missing, wrong
 * or unknown. Its message names the fix.
 * @example
 * const sso = luminateSso();
 * app.use(sso);
 * app.use('/members', sso.requireLogin());
 */
export function luminateSso(options: LuminateSsoOptions = {}): LuminateSso {
  const settings = resolveSettings(options);
  const reporter = new Reporter(settings.onEvent);
  warnOfWeakSettings(settings, reporter);
  const services = createServices(settings, reporter);

  const handler = handleRequests(services);
  let hasServed = false;
  const middleware: RequestHandler = function luminateSso(req, res, next) {
    hasServed = true;
    return handler(req, res, next);
  };

  return Object.assign(middleware as RequestHandler & NodeMiddleware, {
    requireLogin: (guardOptions: unknown = {}) => requireLogin(services, guardOptions) as Guard,
    detectLogin: (guardOptions: unknown = {}) => detectLogin(services, guardOptions) as Guard,
    optionalLogin: (guardOptions: unknown = {}) => optionalLogin(services, guardOptions) as Guard,
    async getUser(req: Pick<IncomingMessage, 'headers'>) {
      const session = await services.sessionCookie.currentSession(req);
      if (session) RequestContext.noteUserGiven(req);
      return session && copyUser(session.user);
    },
    async fetchRecord(consId: unknown, fields?: unknown) {
      if (!settings.serverApi) {
        throw wrongCall(
          'fetchRecord needs the server API: pass the serverApi option to luminateSso().',
        );
      }
      return services.client.fetchRecord(
        checkConsId('fetchRecord', consId),
        settings.serverApi,
        checkFields(fields),
      );
    },
    async revokeSessions(consId: unknown) {
      await services.revocations.revokePerson(checkConsId('revokeSessions', consId));
      // Only an app's test starts a simulator in the same process.
      const isTheApp = hasServed || simulatorsHere().has(settings.luminateUrl);
      if (isTheApp || (await services.revocations.isStoreInUse())) return;
      throw new LuminateSsoError(
        'store_unavailable',
        "Nobody has signed in with this store, so it may not be your app's. Run this with the app's options, on its machine, as its user and with its temporary folder.",
      );
    },
  });
}

function checkConsId(method: string, consId: unknown): string {
  if (isConsId(String(consId))) return String(consId);
  throw wrongCall(`${method} takes a cons_id, such as '1001'.`);
}

function checkFields(fields: unknown): string[] | undefined {
  const isName = (name: unknown): name is string =>
    typeof name === 'string' && /^[a-z]\w*(\.\w+)*$/i.test(name);
  if (
    fields === undefined ||
    (Array.isArray(fields) && fields.length > 0 && fields.every(isName))
  ) {
    return fields;
  }
  throw wrongCall("fetchRecord takes a list of field names, such as ['primary_address.city'].");
}

function wrongCall(message: string): LuminateSsoError {
  return new LuminateSsoError('invalid_options', message);
}

function warnOfWeakSettings({ apiSecret }: Settings, reporter: Reporter): void {
  if (apiSecret.some(({ length }) => length < SAFE_API_SECRET_LENGTH)) {
    reporter.warnOnce(
      'short_api_secret',
      `Any visitor can try guesses at apiSecret offline. Give it ${SAFE_API_SECRET_LENGTH} or more random characters.`,
    );
  }
}
