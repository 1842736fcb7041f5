import type { RedirectUrls } from './outcome';

export interface LuminateSite {
  readonly luminateUrl: string;
  readonly apiKey: string;
  readonly centerId?: string | undefined;
  readonly source?: string | undefined;
  readonly subSource?: string | undefined;
}

/** One API call, in a shape that suits an HTML form, a link and the server's own client. */
export interface ApiCall {
  readonly action: string;
  readonly fields: Record<string, string>;
}

const SERVLET_BY_METHOD = {
  loginTest: 'CRConsAPI',
  login: 'CRConsAPI',
  logout: 'CRConsAPI',
  getUser: 'SRConsAPI',
  getUserGroups: 'SRConsAPI',
} as const;

type ApiMethod = keyof typeof SERVLET_BY_METHOD;

export const AS_JSON = { response_format: 'json', suppress_response_codes: 'true' } as const;

export function apiCall(
  site: LuminateSite,
  method: ApiMethod,
  extra: Record<string, string>,
): ApiCall {
  const fields: Record<string, string> = { method, api_key: site.apiKey, v: '1.0', ...extra };
  if (site.centerId) fields.center_id = site.centerId;
  if (site.source) fields.source = site.source;
  if (site.subSource) fields.sub_source = site.subSource;
  return { action: `${site.luminateUrl}/${SERVLET_BY_METHOD[method]}`, fields };
}

export function redirectingCall(
  site: LuminateSite,
  method: ApiMethod,
  urls: RedirectUrls,
  locale?: string,
): ApiCall {
  return apiCall(site, method, {
    success_redirect: urls.success,
    error_redirect: urls.error,
    sign_redirects: 'true',
    ...(locale && { s_locale: locale }),
  });
}

/** The GET that has the bridge page make this call. `pgwrap=n` leaves out the site's own layout. */
export function throughBridge(
  site: LuminateSite,
  pageName: string,
  fields: ApiCall['fields'] = {},
): ApiCall {
  const action = `${site.luminateUrl}/SPageServer`;
  return { action, fields: { pagename: pageName, pgwrap: 'n', ...fields } };
}

export function asUrl({ action, fields }: ApiCall): string {
  const query = new URLSearchParams(fields).toString();
  return query ? `${action}?${query}` : action;
}

export function hostedLoginUrl(site: LuminateSite, nextUrl: string, locale?: string): string {
  return pageUrl(site, 'UserLogin', { NEXTURL: nextUrl }, locale);
}

export function registrationUrl(site: LuminateSite, nextUrl: string, locale?: string): string {
  return pageUrl(site, 'ConsProfileUser', { NEXTURL: nextUrl }, locale);
}

export function passwordHelpUrl(site: LuminateSite, locale?: string): string {
  return pageUrl(site, 'UserLogin', { CMD: 'ForgotLogin' }, locale);
}

function pageUrl(
  site: LuminateSite,
  page: string,
  fields: ApiCall['fields'],
  locale?: string,
): string {
  const action = `${site.luminateUrl}/${page}`;
  return asUrl({ action, fields: locale ? { ...fields, s_locale: locale } : fields });
}
