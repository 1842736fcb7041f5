import { signingFields } from '../browser/bridge-redirect';

/**
 * Does the work of the bridge page's script for somebody who is logged in, since the test helpers
 * run no scripts. `link` is the page's query, and the result is the form that the page would post.
 */
export async function playBridge(
  link: URLSearchParams,
  askLoginTest: (form: URLSearchParams) => Promise<string>,
): Promise<URLSearchParams> {
  const call = { method: 'loginTest', api_key: link.get('api_key') ?? '', v: '1.0' };
  const xml = await askLoginTest(new URLSearchParams(call));
  const fields = [...xml.matchAll(/<(\w+)>([^<]*)<\//g)].map(
    ([, name = '', text = '']) => [name, text.replaceAll('&#38;', '&')] as const,
  );
  const [success, error] = [link.get('success_redirect') ?? '', link.get('error_redirect') ?? ''];
  return new URLSearchParams({
    ...call,
    ...signingFields(Object.fromEntries(fields), success, error),
  });
}
