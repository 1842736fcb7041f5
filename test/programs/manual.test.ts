import { once } from 'node:events';
import { WebSocket } from 'ws';
import { runSnippet, snippet } from '../support/manual';
import {
  edit,
  firstMessage,
  startProgram,
  walkThrough,
  walkThroughApp,
} from '../support/manual-programs';
import { eventually } from '../support/servers';
import { MEMBER, PASSWORD } from '../support/site';
import { NAVIGATION, unescape, Visitor } from '../support/visitor';

async function signIn(url, path) {
  const visitor = new Visitor(url);
  return { visitor, page: await visitor.submit(await visitor.open(path), PASSWORD) };
}

describe('the app of "Getting started"', () => {
  test('signs a visitor in and out, as it is printed', async () => {
    const { url } = await startProgram({ 'app.mjs': walkThrough('// app.mjs') });
    const { visitor, page } = await signIn(url, '/members');
    expect(page.text).toContain(`Hello, supporter ${MEMBER}`);
    expect((await visitor.submit(page)).path).toBe('/');
    expect((await visitor.open('/members')).form.fields.method).toBe('login');
  });

  test('has its own look and private files after the later steps', async () => {
    const files = { 'public/logo.svg': '<svg/>', 'private/budget.xlsx': 'figures' };
    const { url } = await startProgram({ 'app.mjs': walkThroughApp(), ...files });
    const visitor = new Visitor(url);
    const loginPage = await visitor.open('/files/budget.xlsx');
    expect(loginPage.text).toMatch(/logo\.svg.*River Trust/s);
    expect((await visitor.send('/logo.svg')).text).toBe('<svg/>');
    expect((await visitor.submit(loginPage, PASSWORD)).text).toBe('figures');
    expect((await visitor.user()).firstName).toBe('Demo');
  });

  test('logs no cookie and no proof with the recipe for pino-http', async () => {
    const app = edit(
      walkThrough('// app.mjs'),
      'app.use(sso);',
      `${snippet('docs/security.md', 'pinoHttp')}$&`,
    );
    const { url, program } = await startProgram({ 'app.mjs': app }, { packages: ['pino-http'] });
    const { visitor } = await signIn(url, '/members');
    await visitor.send('/auth/callback/?proof=secret');
    await visitor.send('/?last=1');
    await eventually(() => expect(program.stdout).toContain('"/?last=1"'));
    expect(program.stdout).toContain('"/auth/callback"');
    expect(program.stdout).not.toMatch(/proof|luminate_session/);
  });

  test("logs no callback's query with the recipe for morgan", async () => {
    const recipe = snippet('docs/security.md', 'morgan');
    const app = edit(walkThrough('// app.mjs'), 'app.use(sso);', `${recipe}$&`);
    const { url, program } = await startProgram({ 'app.mjs': app }, { packages: ['morgan'] });
    const { visitor } = await signIn(url, '/members');
    await visitor.send('/auth/callback/?proof=secret');
    await visitor.send('/?last=1');
    await eventually(() => expect(program.stdout).toContain('GET /?last=1 '));
    expect(program.stdout).toMatch(/GET \/auth\/callback .*GET \/auth\/callback\/ /s);
    expect(program.stdout).not.toContain('proof');
  });
});

test('the shared layout returns to its page, greets privately, and draws an error page', async () => {
  const files = {
    'site.mjs': snippet('docs/signing-in.md', '// site.mjs'),
    'views/page.ejs': snippet('docs/signing-in.md', 'views/page.ejs'),
    'public/site.css': 'nav {}',
  };
  const visitor = new Visitor((await startProgram(files, { packages: ['ejs'] })).url);
  const controlOf = ({ headers }) => headers['cache-control'];
  const anonymous = await visitor.open('/about?a=1&b=2');
  expect(controlOf(anonymous)).toBeUndefined();

  const link = unescape(/href="([^"]+)">Sign in/.exec(anonymous.text)[1]);
  const page = await visitor.submit(await visitor.open(link), PASSWORD);
  expect([page.path, controlOf(page)]).toEqual(['/about?a=1&b=2', 'private, no-store']);
  expect(page.text).toContain('Hello, friend');
  expect(controlOf(await visitor.send('/site.css'))).toMatch(/^public/);

  const headers = { ...NAVIGATION, 'content-type': 'application/json' };
  expect(await visitor.send('/about', { method: 'POST', headers, body: '{' })).toMatchObject({
    status: 400,
    text: expect.stringMatching(/Hello, friend.*Something went wrong/s),
  });
  expect((await visitor.submit(page)).text).toContain('>Sign in<');
});

test("the sockets recipe greets only a member on the site's own page, until they sign out", async () => {
  const files = { 'sockets.mjs': snippet('docs/recipes.md', '// sockets.mjs') };
  const { url } = await startProgram(files, { packages: ['ws'] });
  const { visitor, page } = await signIn(url, '/');
  const headers = { cookie: visitor.cookieHeader(), origin: url };
  expect(await firstMessage(url, headers)).toBe(`Hello, supporter ${MEMBER}`);
  expect(await firstMessage(url, { origin: url })).toContain('401');
  expect(await firstMessage(url, { ...headers, origin: 'https://other.example.org' })).toContain(
    '401',
  );
  expect(page.text).toContain('new WebSocket');

  const open = () => new WebSocket(url.replace('http', 'ws'), { headers });
  const [faulty, lasting] = [open(), open()];
  await Promise.all([once(faulty, 'message'), once(lasting, 'message')]);
  // Text that is not UTF-8 is an error on the server's socket, and must not end the program.
  faulty.send(Buffer.from([0xff]), { binary: false });
  await once(faulty, 'close');
  await visitor.post('/auth/logout', {});
  expect((await once(lasting, 'close'))[0]).toBe(1005);
});

test.each([
  [200, { data: 1 }],
  [401, 'Signing in'],
  [403, 'It says why'],
  [503, 'It says why'],
])("the single-page recipe's api() turns %i into %j", async (status, result) => {
  const body = status === 200 ? result : { message: result };
  const api = runSnippet(`${snippet('docs/recipes.md', 'function api')} return api;`, {
    fetch: async () => Response.json(body, { status }),
    location: { assign() {} },
  });
  expect(await api('/a').catch(({ message }) => message)).toEqual(result);
});
