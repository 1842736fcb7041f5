/** The points on which a real site may differ from another, or from its documentation. */
export interface SimulatorSwitches {
  /** The hash of both signatures. Default `'md5'`. */
  signatureAlgorithm: 'md5' | 'sha1';
  /** Whether a redirect's hash takes in `&signature=`. Default `false`. */
  hashIncludesParameterName: boolean;
  /** `false` acts as a site with no API secret. Default `true`. */
  signsRedirects: boolean;
  /** A verb that `loginTest` answers with 405. With `'every-GET'`, all methods do. Default `'none'`. */
  refusedVerb: 'none' | 'GET' | 'POST' | 'every-GET';
  /** How far the site's clock is ahead. Default 0. */
  clockOffsetSeconds: number;
  /**
   * Which parts of its answer it leaves out of a redirect. `'proof'` is the timestamp and signature
   * that show who the visitor is. Default `'none'`.
   */
  unfilledPlaceholders: 'none' | 'proof' | 'all';
  /** Whether such a part is blank, or stays as the app wrote it. Default `'empty'`. */
  unfilledAs: 'empty' | 'typed';
  /** Redirect to itself once before answering. Default `false`. */
  extraRedirect: boolean;
  /** How `loginTest` reports an anonymous visitor. Default `'code-204'`. */
  anonymousAs: 'code-204' | 'cons-id-0';
  /** How `login_test_url` carries the login; a nonce works once. Default `'jsessionid'`. */
  loginTestUrlCarries: 'jsessionid' | 'parameter' | 'nonce' | 'nothing';
  /** The form of an answer, if not the one asked for. Default `'as-asked'`. */
  answerFormat: 'as-asked' | 'xml' | 'json-with-stray-characters';
  /** The encoding of an answer. Default `'utf-8'`. */
  encoding: 'utf-8' | 'utf-8-bom' | 'iso-8859-1';
  /** Serve an HTML page with HTTP 200, fail with code 1, or never answer. Default `'none'`. */
  outage: 'none' | 'maintenance-page' | 'internal-error' | 'hang';
  /** Origins whose pages may call the API with credentials. Default none. */
  allowedOrigins: readonly string[];
  /** Whether the server API accepts the caller's address. Default `true`. */
  serverIsAllowListed: boolean;
  /** `'None'` takes effect only over HTTPS, as browsers require. Default `'None'`. */
  cookieSameSite: 'None' | 'Lax';
  /** Redirect through a second, plain-HTTP origin on the way back to the app. Default `false`. */
  returnsViaOtherHost: boolean;
  /** The error code of a refused `login`. Default 202. */
  refusedLoginCode: number;
  /** Whether `logout` works, or how it fails. Default `'works'`. */
  logout: 'works' | 'error' | 'http-405' | 'keeps-remember-me';
  /** The `consId`s whose `login_test_url` answers with code 5. Default none. */
  tokenRequiredFor: readonly string[];
  /** Close a kept-alive connection when it is used again. Default `false`. */
  dropsReusedConnections: boolean;
  /** Gzip an answer unless `Accept-Encoding` rules that out. Default `false`. */
  compresses: boolean;
  /** Whether registering also logs the new person in. Default `true`. */
  registrationLogsIn: boolean;
  /** If not empty, the API redirects only to these origins. Default: to any. */
  redirectOrigins: readonly string[];
  /** Put a body around a pasted page, even with `pgwrap=n`. Default `false`. */
  wrapsPastedPages: boolean;
  /** Reach a pasted page by way of the second origin, which adds to its address. Default `false`. */
  pagesViaOtherHost: boolean;
  /** The status of the answer for a PageBuilder page that does not exist. Default 404. */
  missingPageStatus: number;
  /** Give each login a new session id, and leave the browser's earlier login alive. Default `false`. */
  loginChangesSessionId: boolean;
}

export const DEFAULT_SWITCHES: Readonly<SimulatorSwitches> = {
  signatureAlgorithm: 'md5',
  hashIncludesParameterName: false,
  signsRedirects: true,
  refusedVerb: 'none',
  clockOffsetSeconds: 0,
  unfilledPlaceholders: 'none',
  unfilledAs: 'empty',
  extraRedirect: false,
  anonymousAs: 'code-204',
  loginTestUrlCarries: 'jsessionid',
  answerFormat: 'as-asked',
  encoding: 'utf-8',
  outage: 'none',
  allowedOrigins: [],
  serverIsAllowListed: true,
  cookieSameSite: 'None',
  returnsViaOtherHost: false,
  refusedLoginCode: 202,
  logout: 'works',
  tokenRequiredFor: [],
  dropsReusedConnections: false,
  compresses: false,
  registrationLogsIn: true,
  redirectOrigins: [],
  wrapsPastedPages: false,
  pagesViaOtherHost: false,
  missingPageStatus: 404,
  loginChangesSessionId: false,
};
