// What can be wrong with a running site, each with its fix. None quotes a page, a cookie or a query.
import type { LuminateSsoErrorCode } from '../../../errors';
import { errorCodeIn, type Answer } from '../../../testing/send';

export class PageFault extends Error {
  readonly fix: string;
  readonly status: 'fail' | 'warn';

  constructor(detail: string, fix: string, status: 'fail' | 'warn' = 'fail') {
    super(detail);
    this.fix = fix;
    this.status = status;
  }
}

export const FIXES = {
  guard:
    'Put sso.requireLogin() before it, and app.use(sso) before whatever serves it. If both are there, a cache has kept it.',
  address: 'Give --page the address of a private page that exists, as a member sees it.',
  cache:
    'Have each CDN and proxy obey Cache-Control, and take any cache inside your app off guarded pages and our routes. Then empty that cache.',
  spelling:
    'Mount app.use(sso) at the root, before every file server, and let no web server or CDN serve that folder itself.',
  baseUrl:
    'Set LUMINATE_BASE_URL to the address that visitors use, both on the server and for the doctor. If the app has a routePrefix, pass --route-prefix.',
  cookies: 'Have each proxy and CDN pass on the Cookie and Set-Cookie headers unchanged.',
  query:
    "Have each proxy and gateway pass on the callback's query byte for byte. If they do, the app has another API secret than the doctor.",
  store:
    'Give every instance the same store, which on several servers is PostgreSQL or Redis, and the same session secret. Check that the store is up.',
  routes:
    'Have each proxy pass our routes on to the app, and put app.use(sso) before any route that answers everything.',
  rate: 'Let this machine past any limit on the rate of requests. If there is none, check that the app is up.',
  reach:
    'Check that the site is up, that this machine can reach it, and that its certificate holds.',
} as const;

const FIX_BY_CODE: Partial<Record<LuminateSsoErrorCode, string>> = {
  cookies_required: FIXES.cookies,
  browser_mismatch: FIXES.cookies,
  signature_invalid: FIXES.query,
  signature_missing: FIXES.query,
  state_invalid: `Have each proxy and CDN pass on the query of our routes. ${FIXES.store}`,
  store_unavailable: FIXES.store,
};

/** A 503 of ours, even on the app's own error page, says to try again in five seconds. */
export function isThrottled({ status, headers }: Answer): boolean {
  return status === 429 || (status === 503 && headers['retry-after'] !== '5');
}

/** The fault that an unexpected answer shows. An app's own error page has a status, and no code. */
export function faultIn(answer: Answer, where: string, otherwise?: string): PageFault {
  const code = errorCodeIn(answer);
  if (code === 'login_refused') {
    const detail = "The app's onLogin refuses the test account, so nothing more was shown.";
    return new PageFault(detail, 'Have it admit that account.', 'warn');
  }
  if (isThrottled(answer)) otherwise = FIXES.rate;
  const fix = code
    ? (FIX_BY_CODE[code] ?? `Look up ${code} in express-luminate-sso/docs/troubleshooting.md.`)
    : (otherwise ??
      "Look for the cause in the app's log. If it has none, a proxy or a firewall has answered.");
  return new PageFault(`${where} answers HTTP ${answer.status}${code ? `, ${code}` : ''}.`, fix);
}
