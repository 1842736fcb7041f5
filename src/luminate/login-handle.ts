import { LIMITS } from '../limits';
import { apiCall, AS_JSON, type ApiCall, type LuminateSite } from './requests';

// Parameters that could change which call is made, who it is about, or where its answer goes.
const NOT_OURS_TO_RELAY =
  /^(method|api_key|v|center_id|(sub_)?source|cons_id|response_format|suppress_response_codes|.*redirects?|nexturl|.*password|(user|login)_name|remember_me)$/i;

/**
 * Reduces an untrusted `login_test_url` to the parts that can carry a Luminate login, as
 * `;jsessionid=...?name=value`. Its host and path are dropped. The result is a secret.
 */
export function toLoginHandle(loginTestUrl: string): string | undefined {
  const url = URL.parse(loginTestUrl);
  if (!url) return undefined;
  const sessionId = /;jsessionid=[\w.!:~+=-]+$/i.exec(url.pathname)?.[0] ?? '';
  const parameters = new URLSearchParams(
    [...url.searchParams].filter(([name]) => /^\w+$/.test(name) && !NOT_OURS_TO_RELAY.test(name)),
  );
  const handle = `${sessionId}?${parameters.toString()}`;
  return handle === '?' || handle.length > LIMITS.loginHandleCharacters ? undefined : handle;
}

export function loginTestWithHandle(site: LuminateSite, handle: string): ApiCall {
  const [sessionId = '', query] = handle.split('?');
  const carried = Object.fromEntries(new URLSearchParams(query));
  const { action, fields } = apiCall(site, 'loginTest', { ...carried, ...AS_JSON });
  return { action: action + sessionId, fields };
}
