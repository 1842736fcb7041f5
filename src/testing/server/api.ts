import type { SimulatedPerson } from '../people';
import { redirectWithAnswer, sendAnswer, type ApiResult, type Fields } from './answer';
import type { Call } from './call';
import { recordOf } from './record';
import { ROUTING_ID, SERVER_API_LOGIN, type SiteState } from './state';

interface Method {
  readonly verbs: string[];
  readonly answer: (call: Call) => ApiResult;
}

const METHODS = new Map<string, Method>([
  ['CRConsAPI loginTest', { verbs: ['GET', 'POST'], answer: loginTest }],
  ['CRConsAPI login', { verbs: ['POST'], answer: login }],
  ['CRConsAPI logout', { verbs: ['GET', 'POST'], answer: logout }],
  ['SRConsAPI getUser', { verbs: ['POST'], answer: (call) => aboutPerson(call, user) }],
  ['SRConsAPI getUserGroups', { verbs: ['POST'], answer: (call) => aboutPerson(call, groups) }],
]);

export function serveApi(call: Call, servlet: 'CRConsAPI' | 'SRConsAPI'): void {
  const { site, req, res, url, parameters } = call;
  const { allowedOrigins, extraRedirect } = site.switches;
  const { origin } = req.headers;
  if (servlet === 'CRConsAPI' && origin && allowedOrigins.includes(origin)) {
    res.setHeader('Access-Control-Allow-Origin', origin);
    res.setHeader('Access-Control-Allow-Credentials', 'true');
  }

  const method = METHODS.get(`${servlet} ${parameters.method ?? ''}`);
  const verb = req.method ?? '';
  if (method && (!method.verbs.includes(verb) || isSwitchedOff(call))) {
    res.writeHead(405).end();
    return;
  }
  if (extraRedirect && !parameters.hop) {
    return call.redirect(`${url.href}${url.search ? '&' : '?'}hop=1`, verb === 'POST' ? 307 : 302);
  }

  const answer = answerTo(call, method);
  const template =
    parameters[answer.root === 'errorResponse' ? 'error_redirect' : 'success_redirect'] ??
    parameters.redirect;
  if (template && servlet === 'CRConsAPI' && mayRedirectTo(site, template)) {
    redirectWithAnswer(call, template, answer);
  } else sendAnswer(call, answer);
}

function mayRedirectTo({ switches: { redirectOrigins } }: SiteState, url: string): boolean {
  return (
    redirectOrigins.length === 0 || redirectOrigins.some((origin) => url.startsWith(`${origin}/`))
  );
}

function isSwitchedOff({ site: { switches }, req, parameters }: Call): boolean {
  if (switches.refusedVerb === 'every-GET' && req.method === 'GET') return true;
  if (parameters.method === 'logout') return switches.logout === 'http-405';
  return parameters.method === 'loginTest' && req.method === switches.refusedVerb;
}

function answerTo(call: Call, method: Method | undefined): ApiResult {
  const { site, parameters } = call;
  if (site.switches.outage === 'internal-error') return error('1', 'Something failed inside.');
  if (parameters.api_key !== site.config.apiKey || /[&:\\"'?=]/.test(parameters.api_key)) {
    return error('2', 'The API key is wrong.');
  }
  if (parameters.v !== '1.0') return error('9', 'The v parameter is missing.');
  return method ? method.answer(call) : error('6', 'There is no such method.');
}

function loginTest(call: Call): ApiResult {
  const consId = call.visitor();
  if (consId && call.isByLoginTestUrl && call.site.switches.tokenRequiredFor.includes(consId)) {
    return error('5', 'This call needs a token.');
  }
  if (consId) return loginResponse(call, consId);
  return call.site.switches.anonymousAs === 'cons-id-0'
    ? loginResponse(call, '0')
    : error('204', 'Nobody is logged in.');
}

function login(call: Call): ApiResult {
  if (!call.parameters.user_name || !call.parameters.password) {
    return error('9', 'A user name and a password are needed.');
  }
  const consId = call.logInWithPassword();
  if (consId) return loginResponse(call, consId);
  return error(String(call.site.switches.refusedLoginCode), 'The login was refused.');
}

function logout(call: Call): ApiResult {
  if (call.site.switches.logout === 'error') return error('1', 'The logout failed.');
  call.logOut();
  return { root: 'loginResponse', fields: { message: 'Logged out.' } };
}

function loginResponse({ site, sessionId, time: timestamp }: Call, consId: string): ApiResult {
  return {
    root: 'loginResponse',
    fields: {
      cons_id: consId,
      timestamp,
      signature: site.sign(`${consId}${timestamp}`),
      login_test_url: loginTestUrl(site, sessionId),
      token: null,
      nonce: null,
      JSESSIONID: null,
      routing_id: null,
    },
  };
}

function loginTestUrl(site: SiteState, sessionId: string): string {
  const servlet = `${site.config.url}/CRConsAPI`;
  const query = `?v=1.0&api_key=${encodeURIComponent(site.config.apiKey)}&method=loginTest`;
  switch (site.switches.loginTestUrlCarries) {
    case 'jsessionid':
      return `${servlet};jsessionid=${sessionId}${query}`;
    case 'parameter':
      return `${servlet}${query}&JSESSIONID=${sessionId}`;
    case 'nonce':
      return `${servlet};jsessionid=${ROUTING_ID}${query}&NONCE_TOKEN=${site.issueNonce(sessionId)}`;
    case 'nothing':
      return servlet + query;
  }
}

function aboutPerson(
  call: Call,
  describe: (person: SimulatedPerson, call: Call) => ApiResult,
): ApiResult {
  const { site, parameters } = call;
  if (!site.switches.serverIsAllowListed) return error('4', 'This address is not allowed.');
  if (
    parameters.login_name !== SERVER_API_LOGIN.loginName ||
    parameters.login_password !== SERVER_API_LOGIN.loginPassword
  ) {
    return error('3', 'The administrator login is wrong.');
  }
  const person = site.person(parameters.cons_id);
  return person ? describe(person, call) : error('16', 'There is no such record.');
}

function user(person: SimulatedPerson, { parameters }: Call): ApiResult {
  return { root: 'getConsResponse', fields: recordOf(person, parameters.fields) };
}

/** As on a real site, a list of one group is not an array, and a list of none is `{}`. */
function groups(person: SimulatedPerson): ApiResult {
  const list: Fields[] = (person.groups ?? []).map((id) => ({ id, label: `Group ${id}` }));
  const [first] = list;
  return {
    root: 'getConsGroupsResponse',
    fields: first ? { group: list.length === 1 ? first : list } : {},
  };
}

function error(code: string, message: string): ApiResult {
  return { root: 'errorResponse', fields: { code, message } };
}
