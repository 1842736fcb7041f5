import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type Server,
  type ServerResponse,
} from 'node:http';
import type { AddressInfo } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { close, listen } from './listen';
import { playBridge } from './play-bridge';
import {
  errorCodeIn,
  formIn,
  redirectAfter,
  send,
  sessionIn,
  type Answer,
  type Step,
} from './send';

/** An Express app, a Node server, or the URL at which the app is running. */
export type AppUnderTest = RequestListener | Server | string;

/** Options of `signIn` and `cookieFor`. */
export interface SignInOptions {
  /** Where the app serves the middleware's routes, mount path included. Default `'/auth'`. */
  routePrefix?: string | undefined;
}

interface SimulatedLogin {
  readonly luminateUrl: string;
  readonly otherOrigin: string;
  readonly cookie: string;
  /**
   * The simulator's request handler. It gets a plain-HTTP server of its own here, so that no test
   * certificate has to be trusted.
   */
  readonly answer: (req: IncomingMessage, res: ServerResponse, time?: number) => void;
  /** The second to date each proof by. After the last, the true time is used. */
  readonly dates: AsyncIterator<number, undefined>;
}

const MOST_STEPS = 20;
const ORIGIN = /^\w+:\/\/[^/]+/;

/** Walks through a real sign-in as a browser would, and gives the Cookie header that it ends with. */
export async function walkSignIn(
  app: AppUnderTest,
  login: SimulatedLogin,
  { routePrefix = '/auth' }: SignInOptions,
): Promise<string> {
  let time = (await login.dates.next()).value;
  const [site, luminate] = await Promise.all([
    reach(app),
    reach((req, res) => login.answer(req, res, time)),
  ]);
  const jar = new Map<string, string>();
  const cookieHeader = () => [...jar].map((pair) => pair.join('=')).join('; ');

  async function askDirectly(step: Step): Promise<string> {
    const url = step.url.replace(ORIGIN, luminate.url);
    const answer = await send({ ...step, url }, { cookie: login.cookie });
    const next = redirectAfter(step, answer);
    return next ? askDirectly(next) : answer.text;
  }

  try {
    let step: Step = { url: `${site.url}/login` };
    for (let count = 0; count < MOST_STEPS; count++) {
      if (step.form && step.url === `${login.luminateUrl}/SPageServer`) {
        const url = `${login.luminateUrl}/CRConsAPI`;
        step = { url, form: await playBridge(step.form, (form) => askDirectly({ url, form })) };
      }
      const isOtherHost = step.url.startsWith(`${login.otherOrigin}/`);
      const isLuminate = isOtherHost || step.url.startsWith(`${login.luminateUrl}/`);
      // The app's redirects name its public baseUrl, which is not where it listens in a test.
      const route = /\/(login|start|callback)(\?.*)?$/.exec(step.url)?.[0];
      if (!isLuminate && !route) {
        throw failure(
          `it was sent to ${new URL(step.url).pathname}. Does the app use this simulator's options?`,
        );
      }

      const url = isLuminate
        ? step.url.replace(
            ORIGIN,
            isOtherHost ? `http://127.0.0.1:${new URL(step.url).port}` : luminate.url,
          )
        : `${site.url}${routePrefix}${route ?? ''}`;
      const cookie = isLuminate ? login.cookie : cookieHeader();
      const answer = await send({ ...step, url }, { cookie });

      const session = !isLuminate && route?.startsWith('/callback') && sessionIn(answer);
      if (session) return session;
      for (const line of isLuminate ? [] : (answer.headers['set-cookie'] ?? [])) {
        const [, name = '', value = ''] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
        jar.set(name, value);
      }
      step = nextStep(step, answer);
      // The callback has set no session, so the sign-in starts over and needs another proof.
      if (!isLuminate && route?.startsWith('/callback')) time = (await login.dates.next()).value;
    }
    throw failure('it went round in circles.');
  } finally {
    await Promise.all([site.stop?.(), luminate.stop?.()]);
  }
}

function nextStep(step: Step, answer: Answer): Step {
  const next = redirectAfter(step, answer) ?? formIn(answer);
  if (next) return next;
  const code = errorCodeIn(answer);
  throw failure(
    code
      ? `the app answered ${code}.`
      : `it met HTTP ${answer.status}. Is app.use(sso) in place, and routePrefix right?`,
  );
}

async function reach(app: AppUnderTest): Promise<{ url: string; stop?: () => Promise<void> }> {
  if (typeof app === 'string') return { url: app.replace(/\/$/, '') };
  if (typeof app !== 'function' && app.listening && !(app instanceof TlsServer)) {
    return { url: `http://${hostOf(app)}:${(app.address() as AddressInfo).port}` };
  }
  const server = createServer(
    typeof app === 'function' ? app : (req, res) => app.emit('request', req, res),
  );
  return { url: `http://127.0.0.1:${await listen(server)}`, stop: () => close(server) };
}

/** The host name by which a test reaches the app. */
export function hostOf(app: AppUnderTest): string {
  if (typeof app === 'string') return new URL(app).hostname;
  if (typeof app === 'function' || !app.listening) return '127.0.0.1';
  const { address, family } = app.address() as AddressInfo;
  if (address === '::' || address === '0.0.0.0') return '127.0.0.1';
  return family === 'IPv6' ? `[${address}]` : address;
}

function failure(reason: string): Error {
  return new Error(`The test sign-in failed: ${reason}`);
}
