// What the doctor can tell from an address that the running site sends it to.
import { redirectAfter, type Answer, type Step } from '../../../testing/send';

const OUR_ROUTE = /\/(login|start|callback)\/?$/;

export function isBelow(routes: string, url: string): boolean {
  return url.startsWith(`${routes}/`) && OUR_ROUTE.test(new URL(url).pathname);
}

/** Where the routes lie to which this step leads, at once or by way of Luminate, if it begins a sign-in. */
export function routesIn({ url, form }: Step): string | undefined {
  const query = form ?? new URL(url).searchParams;
  const target = URL.parse(query.get('success_redirect') ?? url);
  if (!target || !OUR_ROUTE.test(target.pathname)) return undefined;
  const isOurs = /[?&](state|returnTo)=|\/auth\/login$/.test(target.href);
  return isOurs ? target.origin + target.pathname.replace(OUR_ROUTE, '') : undefined;
}

export function asksForSignIn(url: string, answer: Answer): boolean {
  const next = redirectAfter({ url }, answer);
  return next !== undefined && routesIn(next) !== undefined;
}

export function stateIn({ url, form }: Step): string | undefined {
  return /state(?:=|%3D)(1\.[\w-]+)/.exec(`${url} ${form?.toString() ?? ''}`)?.[1];
}

/** A visitor on `www.` signs in on the main host name, or the other way round. */
export function siteOf(url: string): string {
  return URL.parse(url)?.origin.replace('://www.', '://') ?? '';
}
