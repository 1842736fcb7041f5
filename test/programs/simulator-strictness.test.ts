// The simulator must forgive nothing that no source says Luminate forgives.
import { MEMBER, PASSWORD, startLuminate, TRUSTEE_PASSWORD } from '../support/site';
import { Visitor } from '../support/visitor';

const callOf = ({ options }, method, more = {}) => ({
  method,
  api_key: options.apiKey,
  v: '1.0',
  response_format: 'json',
  ...more,
});

async function post(url, init) {
  return (await fetch(url, { method: 'POST', ...init })).json();
}

test('it reads a body only if that is said to be a form', async () => {
  const luminate = await startLuminate();
  const body = new URLSearchParams(callOf(luminate, 'login', PASSWORD));
  const url = `${luminate.url}/CRConsAPI?response_format=json`;
  expect((await post(url, { body })).loginResponse.cons_id).toBe(MEMBER);
  expect((await post(url, { body: String(body) })).errorResponse.code).toBe('2');
});

test('it refuses an API key with a character that Luminate refuses', async () => {
  const luminate = await startLuminate({ apiKey: 'a=b' });
  const body = new URLSearchParams(callOf(luminate, 'loginTest'));
  expect((await post(`${luminate.url}/CRConsAPI`, { body })).errorResponse.code).toBe('2');
});

test.each([
  ['jsessionid', MEMBER],
  ['nonce', undefined],
  ['nothing', undefined],
])(
  'where login_test_url carries %s, a session id in the path names %s',
  async (loginTestUrlCarries, consId) => {
    const luminate = await startLuminate({ loginTestUrlCarries });
    const url = `${luminate.url}/CRConsAPI;${luminate.logIn(MEMBER).replace('JSESSIONID', 'jsessionid')}`;
    const body = new URLSearchParams(callOf(luminate, 'loginTest'));
    expect((await post(url, { body })).loginResponse?.cons_id).toBe(consId);
  },
);

test.each([false, true])(
  'with loginChangesSessionId: %s, a second login gets a new id or not',
  async (loginChangesSessionId) => {
    const luminate = await startLuminate({ loginChangesSessionId });
    const visitor = new Visitor(luminate.url);
    const cookieAfter = async (form) => {
      await visitor.send(`${luminate.url}/UserLogin`, { method: 'POST', form });
      return visitor.cookieHeader();
    };
    expect((await cookieAfter(PASSWORD)) !== (await cookieAfter(TRUSTEE_PASSWORD))).toBe(
      loginChangesSessionId,
    );
  },
);

test('its own pages also leave by way of the other host, and forbid no caching', async () => {
  const { url } = await startLuminate({ returnsViaOtherHost: true });
  const form = { ...PASSWORD, NEXTURL: 'https://members.example.org/' };
  const { location, headers } = await new Visitor(url).send(`${url}/UserLogin`, {
    method: 'POST',
    form,
  });
  expect([location, headers['cache-control']]).toEqual([
    expect.stringContaining('?hop='),
    undefined,
  ]);
});
