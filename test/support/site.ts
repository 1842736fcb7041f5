import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { startSimulator } from 'express-luminate-sso/testing';
import { afterTest } from './cleanup';
import { listen } from './servers';
import { Visitor } from './visitor';

export const MEMBER = '1001';
export const TRUSTEE = '1002';
export const PASSWORD = { user_name: 'member', password: 'demo-member' };
export const TRUSTEE_PASSWORD = { user_name: 'trustee', password: 'demo-trustee' };
export const SESSION = 'luminate_session';

export const BRIDGE = { bridgePage: 'partner_sign_in' };
/** A site that does only what Blackbaud documents, with `unfilledPlaceholders` yet to be chosen. */
export const BARE_SITE = {
  refusedVerb: 'GET',
  cookieSameSite: 'Lax',
  allowedOrigins: [],
  loginTestUrlCarries: 'nothing',
};

export const OFFLINE_OPTIONS = {
  luminateUrl: 'http://127.0.0.1:9/demo/site',
  apiKey: 'public-api-key',
  apiSecret: 'an-api-secret-of-a-safe-length',
  baseUrl: 'https://members.example.org',
  sessionSecret: 'a-session-secret-of-more-than-32-characters',
};

export const showUser = (req, res) => res.json({ user: req.luminate.user ?? null });

export async function startLuminate(options?) {
  const luminate = await startSimulator(options);
  afterTest(() => luminate.close());
  return luminate;
}

function standardRoutes(app, sso, { serverApi }) {
  app.use(sso);
  app.use('/members', sso.requireLogin(), showUser);
  app.get('/news', sso.detectLogin(), showUser);
  app.get('/about', sso.optionalLogin(), showUser);
  if (serverApi) app.get('/board', sso.requireLogin({ groups: ['1013', 77] }), showUser);
  app.use(showUser);
}

/** An app and a simulator on real ports. `serverApi: true` takes the simulator's login. */
export async function startSite(
  options = {},
  { switches, luminate, routes = standardRoutes, stripPath = '' } = {},
) {
  const pastesBridgePage = options.bridgePage && !luminate;
  luminate ??= await startLuminate(switches);
  const app = express();
  const port = await listen(createServer(app));
  const events = [];
  const settings = {
    ...luminate.options,
    baseUrl: `http://127.0.0.1:${port}`,
    onEvent: (event) => events.push(event),
    ...options,
    ...(options.serverApi === true && { serverApi: luminate.serverApi }),
  };
  const sso = luminateSso(settings);
  routes(app, sso, settings);
  if (pastesBridgePage) {
    luminate.addBridgePage(options.bridgePage, settings.baseUrl, {
      routePrefix: options.routePrefix,
    });
  }

  const site = {
    app,
    sso,
    port,
    luminate,
    events,
    url: settings.baseUrl,
    eventsOf: (type) => events.filter((event) => event.type === type),
    callsTo: (method) => luminate.requests.filter(({ parameters }) => parameters.method === method),

    /** A new browser, logged in at Luminate if `consId` is given. */
    visitor(consId?) {
      const visitor = new Visitor(site.url, (url) =>
        url.hostname.endsWith('example.org')
          ? { port: visitor.port, path: (url.pathname + url.search).slice(stripPath.length) }
          : undefined,
      );
      visitor.port = port;
      // Over plain HTTP the simulator's cookie always says Lax, so the switch is what counts.
      visitor.isLax = switches?.cookieSameSite === 'Lax';
      if (consId) visitor.jar(luminate.url).set(...luminate.logIn(consId).split('='));
      return visitor;
    },

    async signedIn(consId = MEMBER) {
      const visitor = site.visitor(consId);
      expect((await visitor.open('/members')).json.user.consId).toBe(consId);
      return visitor;
    },

    /** A second browser with a copy of the visitor's cookies for the site. */
    copyOf(visitor) {
      const copy = site.visitor();
      copy.jars.set(new URL(site.url).host, new Map(visitor.jar()));
      return copy;
    },

    /** Signs as Luminate does, by the protocol's own rule. */
    sign: (text, algorithm = 'md5') =>
      createHash(algorithm)
        .update(text + luminate.options.apiSecret)
        .digest('hex'),

    proof(consId, timestamp = String(Math.floor(Date.now() / 1000))) {
      return { cons_id: consId, timestamp, signature: site.sign(consId + timestamp) };
    },
  };
  return site;
}

export function callbackFor(visitor, path = '/members') {
  return visitor.open(path, { stopBefore: '/callback' });
}

/** What any visitor can do: have Luminate sign a redirect of their own writing. */
export async function signedByLuminate({ luminate }, url) {
  const query = new URLSearchParams({
    method: 'loginTest',
    api_key: luminate.options.apiKey,
    v: '1.0',
    sign_redirects: 'true',
    redirect: url,
  });
  return (await new Visitor(luminate.url).send(`${luminate.url}/CRConsAPI?${query}`)).location;
}

/** A callback with some parameters changed (`null` drops one), freshly signed. */
export function rewritten(site, callback, changes) {
  const url = new URL(callback);
  for (const [name, value] of Object.entries({ ts: null, signature: null, ...changes })) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return signedByLuminate(site, url.href);
}
