import { readFileSync } from 'node:fs';
import { allVariables, BASE_URL, cli } from '../support/doctor';
import { scratchFile } from '../support/scratch';
import { BARE_SITE, BRIDGE, MEMBER, PASSWORD, startLuminate, startSite } from '../support/site';

const NAME = BRIDGE.bridgePage;
const SETTINGS = {
  LUMINATE_URL: 'https://secure2.convio.net/yourorg/site',
  LUMINATE_BASE_URL: BASE_URL,
};

describe('luminate-sso bridge-page', () => {
  test.each([BASE_URL, 'https://bücher.example.org/[[S86]]/"<é>$&', 'http://[::1]:3000'])(
    'for %s it prints only ASCII, with no tag of PageBuilder and no secret',
    async (LUMINATE_BASE_URL) => {
      const secrets = { LUMINATE_API_SECRET: 'hunter2', LUMINATE_SESSION_SECRET: 'hunter3' };
      const { status, stdout, stderr } = await cli(['bridge-page'], {
        ...SETTINGS,
        ...secrets,
        LUMINATE_BASE_URL,
      });
      expect(status).toBe(0);
      expect(stdout).toMatch(/^<!--[\n -~]+<\/script>\n$/);
      expect(stdout).not.toMatch(/\[\[|\$\{/);
      expect(stdout + stderr).not.toContain('hunter');
      expect(stdout.length).toBeLessThan(7000);
      expect(stderr).toMatch(/PageBuilder.*bridgePage: 'partner_sign_in'/s);
    },
  );

  test('what it prints from a file signs visitors in at each site that it names', async () => {
    const luminate = await startLuminate({ ...BARE_SITE, unfilledPlaceholders: 'all' });
    const file = scratchFile(`LUMINATE_URL=${luminate.url}\nLUMINATE_BASE_URL=${BASE_URL}/\n`);
    const others = ['https://fr.example.org', 'https://es.example.org/app'];
    const flags = [
      '--env-file',
      file,
      '--route-prefix',
      '/sso',
      ...others.flatMap((url) => ['--also', url]),
    ];
    const { stdout } = await cli(['bridge-page', ...flags]);

    for (const baseUrl of [BASE_URL, ...others, 'https://other.example.org']) {
      const site = await startSite({ ...BRIDGE, baseUrl, routePrefix: '/sso' }, { luminate });
      luminate.pages[NAME] = stdout;
      const { json } = await site.visitor(MEMBER).open('/members');
      const { status } = await site.visitor(MEMBER).send('/members');
      expect([status, Boolean(json)]).toEqual([302, !baseUrl.includes('other')]);
    }
  });

  test.each([
    [[], { LUMINATE_BASE_URL: '' }, 'LUMINATE_BASE_URL is not set'],
    [['--also', 'http://example.org'], {}, '--also must start with https://'],
    [['--route-prefix', 'auth'], {}, "--route-prefix must be a path, such as '/auth'"],
    [['--name', 'a'], {}, 'takes only --env-file'],
  ])('with %j and %j it prints no page, and names the fix', async (flags, changes, fix) => {
    expect(await cli(['bridge-page', ...flags], { ...SETTINGS, ...changes })).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(fix),
    });
  });
});

describe('the doctor, told the name of the page', () => {
  async function examine(switches, edit = (page) => page, flags = []) {
    const luminate = await startLuminate({ ...BARE_SITE, ...switches });
    const env = allVariables(luminate);
    const pasted = edit((await cli(['bridge-page'], env)).stdout, luminate);
    if (pasted) luminate.pages[NAME] = pasted;
    const { status, stdout } = await cli(
      ['doctor', '--json', '--bridge-page', NAME, ...flags],
      env,
    );
    const report = JSON.parse(stdout);
    return {
      luminate,
      status,
      report,
      check: report.checks.find(({ name }) => name === 'bridge page'),
    };
  }

  test.each([
    { unfilledPlaceholders: 'proof' },
    { unfilledPlaceholders: 'all' },
    {
      unfilledPlaceholders: 'all',
      unfilledAs: 'typed',
      answerFormat: 'json-with-stray-characters',
    },
  ])('on a site with %j it gives options that sign a visitor in', async (switches) => {
    const { luminate, status, report, check } = await examine(switches);
    expect([status, report.signInShown, check.status]).toEqual([0, true, 'pass']);
    expect(report.options).toMatchObject({ ...BRIDGE, identityProof: 'signature' });
    expect(report.verdict).not.toContain('leaves the visitor logged in');
    const visitor = (
      await startSite({ ...report.options, baseUrl: BASE_URL }, { luminate })
    ).visitor();
    expect((await visitor.submit(await visitor.open('/members'), PASSWORD)).json.user.consId).toBe(
      MEMBER,
    );
  });

  test.each([
    ['is missing', () => undefined],
    ['is missing', () => '<p>Coming soon</p>'],
    ['was changed', (page) => page.replaceAll('&&', '&amp;&amp;')],
    ['was changed', (page) => page.replace(/<script.*/s, '')],
    ['was changed', (page) => page.replace('"sites":[', '"sites":[[')],
    ['was changed', (page) => page.replace('top===self', 'true')],
    ['was changed', (page) => page.replace('<script', '<script type="text/plain"')],
    ['was changed', (page) => page.replace(/<script.*/s, '<!-- $& -->')],
    ['was changed', (page) => page.replace(/"home":"[^"]*/, '"home":"https://other.invalid/')],
    ['leads to another address', (page) => page.replaceAll(BASE_URL, 'https://old.example.org')],
    ['calls another address', (page, { url }) => page.replace(url, 'https://other.invalid/site')],
    ['leads to another address', (page) => page, ['--route-prefix', '/sso']],
  ])('it says that the page %s, and gives the administrator the task', async (words, ...how) => {
    const { status, report, check } = await examine({ unfilledPlaceholders: 'all' }, ...how);
    expect([status, check.status]).toEqual([1, 'fail']);
    expect(check.detail).toContain(words);
    expect(report.administrator.tasks[0]).toMatch(/PageBuilder, make a page named partner_sign_in/);
  });

  test.each([
    (page) => `<script>var tracker = 1;</script>\r\n${page.replaceAll('\n', '\r\n')}`,
    (page) => page.replace('<script', '<script type="text/javascript"'),
    (page) => page.replace(/(<script[^>]*>)(.*)</s, '$1// <![CDATA[\n$2\n// ]]><'),
    (_page, { url }) =>
      readFileSync('test/fixtures/bridge-page-1.txt', 'utf8').replace(SETTINGS.LUMINATE_URL, url),
  ])('it accepts a harmless change, and the page as it was first printed (%#)', async (edit) => {
    expect((await examine({}, edit)).check.status).toBe('pass');
  });

  test('it warns of a further site that gets proofs', async () => {
    const other = '{"home":"https://other.invalid/","routes":"https://other.invalid/auth"},';
    const { check } = await examine({}, (page) => page.replace('"sites":[', `$&${other}`));
    expect(check).toMatchObject({
      status: 'warn',
      detail: expect.stringContaining('other.invalid'),
    });
  });

  test('it fails a site that refuses POST, and a wrong password', async () => {
    expect((await examine({ refusedVerb: 'POST' })).status).toBe(1);
    const luminate = await startLuminate({ unfilledPlaceholders: 'all' });
    luminate.addBridgePage(NAME, BASE_URL);
    const env = { ...allVariables(luminate), LUMINATE_TEST_PASSWORD: 'wrong' };
    expect((await cli(['doctor', '--bridge-page', NAME], env)).stdout).toMatch(
      /FAIL +test account +login refused/,
    );
  });
});

test('the simulator treats a pasted page as PageBuilder may', async () => {
  const { url } = await startLuminate({ pages: { hello: '<p>café [[S86]]!</p>' } });
  const get = (query) => fetch(`${url}/SPageServer?${query}`);
  expect(await (await get('pagename=hello&pgwrap=n')).text()).toMatch(/<body><p>caf\? !<\/p>/);
  expect(await (await get('pagename=hello')).text()).toContain('<header>');
  for (const name of [NAME, 'constructor']) {
    expect((await get(`pagename=${name}`)).status).toBe(404);
  }
});
