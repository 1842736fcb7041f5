// How the bridge page fills in a redirect. The doctor and the test helpers play that page with it.

/** No other field of Luminate's answer is ever passed on. Its `token` would open the record. */
const PASSED_ON = ['cons_id', 'timestamp', 'signature', 'login_test_url', 'code'];

/** Replaces each placeholder, as Luminate is meant to, with a field of a `loginTest` answer. */
export function fillIn(template: string, answer: Partial<Record<string, unknown>>): string {
  const filled = template.replace(/\$\{\w+\/(\w+)\}/g, (_placeholder, name: string) => {
    const value = PASSED_ON.includes(name) && answer[name];
    const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
    return new URLSearchParams({ '': text }).toString().slice(1);
  });
  // A link may have nested one placeholder in another, for Luminate to fill in afterwards.
  return filled.replace(/\?.*/s, (query) => query.replace(/\$/g, '%24'));
}

/**
 * The fields of the page's second call. They have Luminate sign the redirect that fits the first
 * answer, and go there whatever it answers this time.
 */
export function signingFields(
  answer: Partial<Record<string, unknown>>,
  successUrl: string,
  errorUrl: string,
): Record<string, string> {
  const url = fillIn(answer.code ? errorUrl : successUrl, answer);
  return { success_redirect: url, error_redirect: url, sign_redirects: 'true' };
}
