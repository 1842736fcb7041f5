import { fillIn, signedRedirectTo } from '../browser/bridge-redirect';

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
  const answer = Object.fromEntries(fields);
  const template = link.get(answer.code ? 'error_redirect' : 'success_redirect') ?? '';
  return new URLSearchParams({ ...call, ...signedRedirectTo(fillIn(template, answer)) });
}
