import { callbackFor, MEMBER, showUser, startSite } from '../../support/site';

const baseUrl = 'https://example.org';

describe.each([
  [
    'login',
    (visitor, returnTo) => visitor.open(`/auth/login?${new URLSearchParams({ returnTo })}`),
  ],
  [
    'logout',
    (visitor, returnTo) => visitor.open('/auth/logout', { method: 'POST', form: { returnTo } }),
  ],
])('returnTo on %s', (_name, go) => {
  test.each([
    ['//evil.test', '/'],
    ['/\\evil.test', '/'],
    ['/\t/evil.test', '/'],
    ['/.//evil.test', '/'],
    ['/a/..//evil.test', '/'],
    ['http:evil.test', '/'],
    ['javascript:x', '/'],
    ['@evil.test', '/'],
    ['.evil.test/', '/'],
    ['https://evil.test/x', '/'],
    ['https://example.org.evil.test/x', '/'],
    ['https://example.org@evil.test/x', '/'],
    ['https://example.org//evil.test', '/'],
    ['', '/'],
    ['/auth/logout', '/'],
    ['/auth/login/?returnTo=/x', '/'],
    ['/p?u=https://x.test', '/p?u=https://x.test'],
    ['https://example.org/p?a=1', '/p?a=1'],
    ['/p#part', '/p#part'],
    ['/p//', '/p/'],
    ['/p?a=\\', '/p?a=%5C'],
    ['/x\r\nSet-Cookie: a=b', '/xSet-Cookie:%20a=b'],
    ['/Zoë/李?q="<b>"', '/Zo%C3%AB/%E6%9D%8E?q=%22%3Cb%3E%22'],
  ])('%j ends at %s', async (returnTo, path) => {
    const visitor = (await startSite({ baseUrl })).visitor(MEMBER);
    expect((await go(visitor, returnTo)).url).toBe(baseUrl + path);
  });
});

test('a guarded request for //evil.test comes back to this site', async () => {
  const site = await startSite(
    { baseUrl },
    { routes: (app, sso) => app.use(sso, sso.requireLogin(), showUser) },
  );
  expect((await site.visitor(MEMBER).open(`${baseUrl}//evil.test`)).url).toBe(
    `${baseUrl}/evil.test`,
  );
});

test('a return path is text in the pages that show it', async () => {
  const visitor = (await startSite()).visitor();
  const page = await visitor.send(`/auth/logout?returnTo=${encodeURIComponent("/a'b?c=1&lt=2")}`);
  expect(page.text).toContain('href="/a&#39;b?c=1&amp;lt=2"');
});

describe.each([
  ['POST', 2048],
  ['GET', 1024],
])('a very long URL still signs in by %s', (loginTestMethod, limit) => {
  const ofLength = (start, length) => start.padEnd(length, 'x');

  test.each([
    ['whole, at the limit', ofLength('/members/a?q=', limit), ofLength('/members/a?q=', limit)],
    ['without its query, beyond it', ofLength('/members/a?q=', limit + 1), '/members/a'],
    ['at the home page, if the path alone is too long', ofLength('/members/', 12_000), '/'],
  ])('%s', async (_name, asked, reached) => {
    const visitor = (await startSite({ loginTestMethod })).visitor(MEMBER);
    expect(await visitor.open(asked)).toMatchObject({
      path: reached,
      json: { user: { consId: MEMBER } },
    });
    for (const { location = '' } of visitor.history) expect(location.length).toBeLessThan(3800);
  });
});

test('a callback query is read up to 8,192 characters', async () => {
  const visitor = (await startSite()).visitor(MEMBER);
  const [path, query] = (await callbackFor(visitor)).split('?');
  const padded = (length) => `${path}?${`${query}&pad=`.padEnd(length, 'x')}`;
  expect(await visitor.send(padded(8193))).toMatchObject({ status: 414, code: 'query_too_long' });
  expect((await visitor.open(padded(8192))).json.user.consId).toBe(MEMBER);
});
