import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RequestHandler } from 'express';
import { LuminateSsoError } from './errors';
import { Reporter } from './events';
import { isConsId } from './luminate/proof';
import type { LuminateRecord } from './luminate/record';
import type { DetectLoginOptions, LuminateSsoOptions, RequireLoginOptions } from './options/types';
import { resolveSettings, SAFE_API_SECRET_LENGTH, type Settings } from './options/schema';
import { MemoryStore } from './store/memory';
import { copyUser, type LuminateUser } from './user';
import { detectLogin } from './web/guards/detect-login';
import { optionalLogin } from './web/guards/optional-login';
import { requireLogin } from './web/guards/require-login';
import { handleRequests } from './web/handle-requests';
import { createServices } from './web/services';

/** Middleware that serves `/auth/*` and sets `req.luminate`, with the guards that rely on it. */
export interface LuminateSso extends NodeMiddleware, RequestHandler {
  /**
   * Lets only signed-in visitors through. Others are sent to sign in, or get 401 if the request
   * is not a page navigation.
   *
   * @example
   * app.use('/members', sso.requireLogin());
   */
  requireLogin: (options?: RequireLoginOptions) => Guard;
  /**
   * Lets everybody through, but first signs in a visitor whom Luminate already knows.
   *
   * @example
   * app.get('/', sso.detectLogin({ skipWhileDown: true }), page);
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
   * Who is signed in on any Node request, after the checks that a guard makes. It rejects while
   * that cannot be told, and renews nothing.
   *
   * @example
   * server.on('upgrade', async (req) => console.log(await sso.getUser(req)));
   */
  getUser: (req: Pick<IncomingMessage, 'headers'>) => Promise<LuminateUser | undefined>;
  /**
   * These fields of a supporter's record, or all that Luminate shows; `undefined` if there is no
   * such record. Needs `serverApi`. It reads anybody's, so never pass an id that a visitor sent.
   *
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
 * Creates the middleware. A wrong option throws here, naming the fix.
 *
 * @example
 * const sso = luminateSso({ luminateUrl, apiKey, apiSecret, baseUrl, sessionSecret });
 * app.use(sso);
 * app.use('/members', sso.requireLogin());
 */
export function luminateSso(options: LuminateSsoOptions = {}): LuminateSso {
  const settings = resolveSettings(options);
  const reporter = new Reporter(settings.onEvent);
  warnOfWeakSettings(settings, reporter);
  const services = createServices(settings, reporter);

  return Object.assign(handleRequests(services) as RequestHandler & NodeMiddleware, {
    requireLogin: (guardOptions: unknown = {}) => requireLogin(services, guardOptions) as Guard,
    detectLogin: (guardOptions: unknown = {}) => detectLogin(services, guardOptions) as Guard,
    optionalLogin: (guardOptions: unknown = {}) => optionalLogin(services, guardOptions) as Guard,
    async getUser(req: Pick<IncomingMessage, 'headers'>) {
      const session = await services.sessionCookie.currentSession(req);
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

function warnOfWeakSettings({ apiSecret, store }: Settings, reporter: Reporter): void {
  if (apiSecret.some(({ length }) => length < SAFE_API_SECRET_LENGTH)) {
    reporter.warnOnce(
      'short_api_secret',
      `Any visitor can try guesses at apiSecret offline. Give it ${SAFE_API_SECRET_LENGTH} or more random characters.`,
    );
  }
  if (process.env.NODE_ENV === 'production' && (!store || store instanceof MemoryStore)) {
    reporter.warnOnce(
      'memory_store_in_production',
      'The memory store forgets logouts and spent proofs on restart, and instances do not share it. Use sqliteStore, postgresStore or redisStore.',
    );
  }
}
