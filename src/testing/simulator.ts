import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import readBody from 'raw-body';
import { bridgeHtml, placesFor } from '../browser/bridge-html';
import { fieldOf } from '../errors';
import { checkOptions } from '../options/check';
import { giveSession, type TestAgent } from './agent';
import { leaveNoFiles } from './leave-no-files';
import { close, listen } from './listen';
import type { SimulatedPerson } from './people';
import { ProofDates } from './proof-dates';
import { walkSignIn, type AppUnderTest, type SignInOptions } from './sign-in';
import {
  bridgePageSchema,
  simulatorSchema,
  switchesSchema,
  type SimulatorOptions,
} from './simulator-options';
import { Call, SESSION_COOKIE } from './server/call';
import { createOtherHost } from './server/other-host';
import { serve } from './server/serve';
import { SERVER_API_LOGIN, SiteState } from './server/state';
import { DEFAULT_SWITCHES, type SimulatorSwitches } from './switches';

const MOST_RECORDED_REQUESTS = 1000;
const MOST_BODY_BYTES = 64 * 1024;

/** A running stand-in for a Luminate site. */
export interface LuminateSimulator {
  /** The site's base, ending in `/site`. */
  readonly url: string;
  /** Spread these into `luminateSso`, and add `baseUrl`. */
  readonly options: {
    luminateUrl: string;
    apiKey: string;
    apiSecret: string;
    sessionSecret: string;
  };
  /** The value for the `serverApi` option. */
  readonly serverApi: { loginName: string; loginPassword: string };
  /** The accounts. Changes to them take effect at once. */
  readonly people: SimulatedPerson[];
  /** The HTML of the PageBuilder pages, by name. Changes to them take effect at once. */
  readonly pages: Record<string, string>;
  /** The latest 1,000 requests, oldest first. */
  readonly requests: { verb: string; url: string; parameters: Partial<Record<string, string>> }[];
  /** Changes switches while it runs. */
  set(switches: Partial<SimulatorSwitches>): void;
  /**
   * Adds the page that `luminate-sso bridge-page` would print for an app at `baseUrl`. Give `name` to
   * that app as its `bridgePage` option.
   */
  addBridgePage(
    name: string,
    baseUrl: string,
    options?: { routePrefix?: string | undefined },
  ): void;
  /** Logs a person in at Luminate only, and gives the Cookie header to send to Luminate. */
  logIn(consId: string): string;
  /** Ends all of a person's logins at Luminate, "remember me" included. */
  logOut(consId: string): void;
  /**
   * Takes a person through the app's real sign-in, and gives the Cookie header to send to the app.
   *
   * @throws If `people` has nobody with this id, or if the app does not sign them in.
   */
  cookieFor(app: AppUnderTest, consId: string, options?: SignInOptions): Promise<string>;
  /**
   * Signs a `supertest.agent(app)` in, and gives it back.
   *
   * @throws If `people` has nobody with this id, or if the app does not sign them in.
   */
  signIn<Agent extends TestAgent>(
    agent: Agent,
    consId: string,
    options?: SignInOptions,
  ): Promise<Agent>;
  /** Stops the server. */
  close(): Promise<void>;
}

/**
 * Starts an HTTP server on loopback that acts as Luminate.
 *
 * @throws `invalid_options` for a wrong option, or Node's own error if the port is taken.
 * @example
 * const luminate = await startSimulator({ people: [{ consId: '7', groups: ['1013'] }] });
 * app.use(luminateSso({ ...luminate.options, baseUrl: 'http://localhost:3000' }));
 * const agent = await luminate.signIn(supertest.agent(app), '7');
 */
export async function startSimulator(options: SimulatorOptions = {}): Promise<LuminateSimulator> {
  const { people, pages, apiKey, apiSecret, port, host, hostname, tls, ...switches } = checkOptions(
    'startSimulator',
    simulatorSchema,
    options,
  );
  const server = tls ? createTlsServer(tls) : createServer();
  const url = `${tls ? 'https' : 'http'}://${hostname}:${await listen(server, port, host)}/demo/site`;
  leaveNoFiles(url);
  const otherHost = createOtherHost(() => site);
  const otherOrigin = `http://${hostname}:${await listen(otherHost, 0, host)}`;
  const site: SiteState = new SiteState(
    { url, otherOrigin, apiKey, apiSecret, people, pages },
    withChanges(DEFAULT_SWITCHES, switches),
  );
  const requests: LuminateSimulator['requests'] = [];

  const proofDates = new ProofDates(() => site.clock());

  function answer(req: IncomingMessage, res: ServerResponse, time?: number): void {
    readBody(req, { limit: MOST_BODY_BYTES, encoding: true })
      .then((body) => {
        const call = new Call(site, req, res, body, time);
        requests.push({ verb: req.method ?? '', url: req.url ?? '', parameters: call.parameters });
        if (requests.length > MOST_RECORDED_REQUESTS) requests.shift();
        serve(call);
      })
      .catch((error: unknown) => {
        res.writeHead(fieldOf(error, 'status') === 413 ? 413 : 400, { connection: 'close' }).end();
      });
  }
  server.on('request', answer);

  function logIn(consId: string): string {
    if (!site.person(consId)) {
      throw new Error(
        `The simulator has nobody with the consId string '${consId}'. Add them to people.`,
      );
    }
    return `${SESSION_COOKIE}=${site.logIn(consId)}`;
  }

  async function cookieFor(app: AppUnderTest, consId: string, signInOptions: SignInOptions = {}) {
    const cookie = logIn(consId);
    const dates = proofDates.forSignIn(consId);
    return walkSignIn(app, { luminateUrl: url, otherOrigin, cookie, answer, dates }, signInOptions);
  }

  return {
    url,
    options: {
      luminateUrl: url,
      apiKey,
      apiSecret,
      // The secret is random, in case somebody leaves it in their .env after they stop using the
      // simulator.
      sessionSecret: randomBytes(32).toString('hex'),
    },
    serverApi: { ...SERVER_API_LOGIN },
    people,
    pages,
    requests,
    set(changes) {
      site.switches = withChanges(site.switches, checkOptions('set', switchesSchema, changes));
    },
    addBridgePage(name, baseUrl, { routePrefix } = {}) {
      const page = checkOptions('addBridgePage', bridgePageSchema, { name, baseUrl, routePrefix });
      pages[page.name] = bridgeHtml(placesFor(url, [page.baseUrl], page.routePrefix));
    },
    logIn,
    logOut: (consId) => site.logOutPerson(consId),
    cookieFor,
    async signIn(agent, consId, signInOptions) {
      if (!agent.app) {
        throw new Error('signIn takes supertest.agent(app). For an app alone, use cookieFor.');
      }
      giveSession(agent, await cookieFor(agent.app as AppUnderTest, consId, signInOptions));
      return agent;
    },
    async close() {
      await Promise.all([close(server), close(otherHost)]);
    },
  };
}

/** A switch that is `undefined` counts as left out. */
function withChanges(
  switches: SimulatorSwitches,
  changes: Partial<SimulatorSwitches>,
): SimulatorSwitches {
  const given = Object.entries<unknown>(changes).filter(([, value]) => value !== undefined);
  return { ...switches, ...Object.fromEntries(given) };
}
