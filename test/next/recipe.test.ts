import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectPage, openChromium, typePassword } from '../browser/two-sites';
import { siteVariables } from '../support/doctor';
import { snippet } from '../support/manual';
import { untilListening } from '../support/manual-programs';
import { ROOT, startQuietly, succeed } from '../support/processes';
import { folderWith } from '../support/scratch';
import { freePort } from '../support/servers';
import { MEMBER, startLuminate } from '../support/site';
import { NAVIGATION, Visitor } from '../support/visitor';

process.env.NEXT_TELEMETRY_DISABLED = '1';

const FROM_THE_MANUAL = [
  'server.mjs',
  'lib/visitor.js',
  'pages/members/index.js',
  'app/minutes/page.js',
];
const PICTURE = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const publicPage = (title) => `import Link from 'next/link';
  export const getServerSideProps = () => ({ props: {} });
  export default () => <main><h1>${title}</h1><Link href="/about">About</Link>
    <Link href="/members">Members</Link><Link href="/minutes" locale={false}>Minutes</Link></main>;`;

const REST_OF_THE_SITE = {
  'package.json': '{ "private": true }',
  'next.config.js': `module.exports = {
    i18n: { locales: ['en', 'fr'], defaultLocale: 'en' },
    assetPrefix: '/assets',
    rewrites: async () => [
      { source: '/club', destination: '/members' },
      { source: '/papers', destination: '/minutes' },
      { source: '/downloads/:name', destination: '/files/:name' },
    ],
  };`,
  'pages/index.js': publicPage('Home'),
  'pages/about.js': publicPage('About'),
  'pages/api/news.js': `import { userOf } from '../../lib/visitor';
    export default async (req, res) =>
      res.send((await userOf(req.headers.cookie)) ? "Members' news " + req.query.day : 'Sign in');`,
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  'public/logo.png': PICTURE,
  'private-files/photo.png': PICTURE,
  'private-files/a.pdf': "Members' file",
};

async function startNext(version) {
  const port = await freePort();
  const luminate = await startLuminate({
    hostname: 'localhost',
    apiSecret: 'with-a-$dollar-in-the-middle',
  });
  const files = { ...REST_OF_THE_SITE };
  for (const name of FROM_THE_MANUAL) files[name] = snippet('docs/recipes.md', `// ${name}\n`);
  const folder = folderWith(files);
  const packages = [`next@${version}`, 'react@19', 'react-dom@19', 'express@5'];
  await succeed(folder, 'npm', 'install', '--prefer-offline', '--no-audit', ...packages);
  await succeed(folder, 'npx', '--no', 'next', 'build');
  symlinkSync(ROOT, join(folder, 'node_modules/express-luminate-sso'));

  const url = `http://localhost:${port}`;
  const env = {
    PORT: port,
    ...siteVariables(luminate),
    LUMINATE_SESSION_SECRET: luminate.options.sessionSecret,
    LUMINATE_BASE_URL: url,
  };
  writeFileSync(
    join(folder, '.env'),
    Object.entries(env)
      .map((pair) => pair.join('='))
      .join('\n'),
  );
  let server;
  async function runIn(NODE_ENV) {
    server?.child.kill('SIGKILL');
    await server?.exited;
    server = startQuietly(process.execPath, ['--env-file=.env', 'server.mjs'], {
      cwd: folder,
      env: { NODE_ENV },
    });
    await untilListening(port, server);
  }
  await runIn('production');
  return { url, luminate, runIn, buildId: readFileSync(join(folder, '.next/BUILD_ID'), 'utf8') };
}

test.each(['15.5.31', '16.5.2'])(
  "on Next.js %s, the manual's recipe shuts every way to a private page or file",
  async (version) => {
    const { url, luminate, buildId, runIn } = await startNext(version);
    const cookie = await luminate.cookieFor(url, MEMBER);
    const ask = (path, headers) =>
      new Visitor(url).send(path, { headers: { ...NAVIGATION, ...headers } });
    const isPrivate = ({ text }) => /Members.{1,6} (news|minutes|file)|PNG/.test(text);
    const optimised = (path) => `/_next/image?url=${encodeURIComponent(path)}&w=64&q=75`;

    const pages = ['/members', '/fr/members', '/en/members', '/club', '/fr/club', '/minutes'];
    const data = ['en', 'fr'].map((locale) => `/_next/data/${buildId}/${locale}/members.json`);
    for (const path of [...pages, ...data, '/files/a.pdf']) {
      const page = await ask(path, { cookie });
      expect([path, isPrivate(page)]).toEqual([path, true]);
      expect(page.headers['cache-control']).toMatch(/^private/);
      expect([path, isPrivate(await ask(path))]).toEqual([path, false]);
    }
    const fromApi = async (headers) => (await ask('/api/news?day=1', headers)).text;
    expect([await fromApi({ cookie }), await fromApi()]).toEqual(["Members' news 1", 'Sign in']);
    expect((await ask(optimised('/logo.png'))).status).toBe(200);
    for (const path of [
      '/papers',
      '/fr/minutes',
      `/assets${data[0]}`,
      '/en/files/a.pdf',
      '/assets/files/a.pdf',
      '/downloads/a.pdf',
      '//files/a.pdf',
      optimised('/files/photo.png'),
      optimised('/downloads/photo.png'),
    ]) {
      expect([path, isPrivate(await ask(url + path))]).toEqual([path, false]);
    }
    const payload = (more) =>
      new Visitor(url).open('/minutes?_rsc', { headers: { rsc: '1', ...more } });
    expect([isPrivate(await payload({ cookie })), isPrivate(await payload())]).toEqual([
      true,
      false,
    ]);

    // A link between two public pages needs no page load, and one to a private page signs in.
    const { page, context } = await openChromium();
    await page.goto(`${url}/fr`);
    await page.waitForFunction('window.isSamePage = window.next?.router?.isReady');
    await page.getByRole('link', { name: 'About' }).click();
    await expectPage(page, `${url}/fr/about`, 'About');
    expect(await page.evaluate('window.isSamePage')).toBe(true);
    await page.getByRole('link', { name: 'Members' }).click();
    await typePassword(page);
    await expectPage(page, `${url}/fr/members`, `Members' news for ${MEMBER}`);

    await context.clearCookies();
    await page.goto(url);
    await page.getByRole('link', { name: 'Minutes' }).click();
    await typePassword(page, 'demo-trustee', 'trustee');
    await expectPage(page, `${url}/minutes`, "Members' minutes for 1002");

    // The same file is the development server, where NODE_ENV is not set.
    await page.close();
    await runIn(undefined);
    for (const path of ['/members', '/minutes']) {
      expect([isPrivate(await ask(path, { cookie })), isPrivate(await ask(path))]).toEqual([
        true,
        false,
      ]);
    }
    expect((await ask('/about')).text).toContain('"buildId":"development"');
  },
  900_000,
);
