import { readFileSync } from 'node:fs';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { allVariables, BASE_URL, cli, printCommandIn, printing } from '../support/doctor';
import { scratchFile } from '../support/scratch';
import { serve } from '../support/servers';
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
      expect(stdout).toMatch(/^<!--.*-->\n<!DOCTYPE html>[\n -~]+<\/html>\n$/);
      expect(stdout).not.toMatch(/\[\[|\$\{/);
      expect(stdout + stderr).not.toContain('hunter');
      expect(stdout.length).toBeLessThan(7000);
      expect(stderr).toMatch(/PageBuilder.*bridgePage: 'partner_sign_in'/s);
    },
  );

  // If this fails, the page has changed. Add a fixture, and its hash to src/luminate/pasted-page.ts.
  test('it prints the latest fixture', async () => {
    expect((await cli(['bridge-page'], SETTINGS)).stdout).toBe(
      readFileSync('test/fixtures/bridge-page-2.txt', 'utf8'),
    );
  });

  test('it warns of a page that leads only to this computer', async () => {
    const local = { ...SETTINGS, LUMINATE_BASE_URL: 'http://localhost:3000' };
    expect((await cli(['bridge-page'], local)).stderr).toMatch(/^Warning: .*--also/m);
    const { stdout, stderr } = await cli(['bridge-page', '--also', BASE_URL], local);
    expect(stderr).not.toContain('Warning');
    expect(stdout).toContain(`<a href="${BASE_URL}/">`);
  });

  test('a page with a name of its own has that name in all of its advice', async () => {
    const { stderr } = await cli(['bridge-page', '--bridge-page', 'staging'], SETTINGS);
    expect(stderr).toMatch(
      /make a page named staging.*before you replace.*Never archive.*bridgePage: 'staging'/s,
    );
    expect(stderr).not.toContain(NAME);
  });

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
    [['--also', 'https://a.example.org,https://b.example.org'], {}, 'repeat --also for each one'],
    [['--also', 'https://a.example.org/app,https://b.example.org'], {}, 'repeat --also'],
    [['--also', 'https://a.example.org,b.example.org'], {}, 'repeat --also'],
    [
      [],
      { LUMINATE_BASE_URL: 'https://a.example.org;https://b.example.org' },
      'must be one address',
    ],
    [['--route-prefix', 'auth'], {}, "--route-prefix must be a path, such as '/auth'"],
    [['--bridge-page', 'two words'], {}, '--bridge-page must be the name'],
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
    { unfilledPlaceholders: 'all', pagesViaOtherHost: true },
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
    for (const words of [check.detail, report.verdict]) expect(words).toContain('real browser');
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
    ['stays blank', (_page, luminate) => printing(1, luminate)],
    ['was changed', (page) => page.replace('/auth"', '/auth\\u001b[2J"')],
    ['leads to another address', (page) => page.replaceAll(BASE_URL, 'https://old.example.org')],
    ['calls another address', (page, { url }) => page.replace(url, 'https://other.invalid/site')],
    ['leads to another address', (page) => page, ['--route-prefix', '/sso']],
  ])('it says that the page %s, and gives the administrator the task', async (words, ...how) => {
    const { status, report, check } = await examine({ unfilledPlaceholders: 'all' }, ...how);
    expect([status, check.status]).toEqual([1, 'fail']);
    expect(check.detail).toContain(words);
    expect(report.administrator.tasks[0]).toMatch(
      words === 'is missing'
        ? /PageBuilder, make a page named partner_sign_in.*Never archive/
        : /the page named partner_sign_in, and replace.*Never archive/,
    );
  });

  test.each([
    [
      'a script before it',
      (page) => `<script>var tracker = 1;</script>\r\n${page.replaceAll('\n', '\r\n')}`,
    ],
    ['a type', (page) => page.replace('<script', '<script type="text/javascript"')],
    [
      'CDATA',
      (page) => page.replace(/(<script[^>]*>)(.*)<\/script/s, '$1// <![CDATA[\n$2\n// ]]></script'),
    ],
  ])('it accepts the page with %s', async (_name, edit) => {
    expect((await examine({}, edit)).check.status).toBe('pass');
  });

  test('it knows a released script by its hash, whatever a later build would print', async () => {
    const luminate = await startLuminate();
    luminate.pages[NAME] = printing(2, luminate);
    let later;
    jest.isolateModules(() => {
      jest.doMock('../../src/browser/built', () => ({ BRIDGE: 'minified in another way' }));
      later = jest.requireActual('../support/doctor');
    });
    jest.dontMock('../../src/browser/built');
    const env = allVariables(luminate);
    expect((await later.cli(['bridge-page'], env)).stdout).toContain('in another way');
    expect((await later.cli(['doctor', '--bridge-page', NAME], env)).stdout).toMatch(
      /PASS +bridge page/,
    );
  });

  test('its command keeps the sites that the page has, even one with another prefix', async () => {
    const luminate = await startLuminate({ ...BARE_SITE, unfilledPlaceholders: 'all' });
    const env = allVariables(luminate);
    const others = [
      '--also',
      'https://fr.example.org/app',
      '--also',
      'https://es.example.org/sso/callback',
    ];
    luminate.pages[NAME] = (await cli(['bridge-page', ...others], env)).stdout;

    const staging = { ...env, LUMINATE_BASE_URL: 'https://staging.example.org' };
    const { stdout } = await cli(['doctor'], staging);
    luminate.pages[NAME] = (await cli(printCommandIn(stdout), staging)).stdout;
    for (const options of [
      { baseUrl: BASE_URL },
      { baseUrl: staging.LUMINATE_BASE_URL },
      { baseUrl: 'https://fr.example.org/app' },
      { baseUrl: 'https://es.example.org', routePrefix: '/sso' },
    ]) {
      const site = await startSite({ ...BRIDGE, ...options }, { luminate });
      expect((await site.visitor(MEMBER).open('/members')).json.user.consId).toBe(MEMBER);
    }
  });

  test('it keeps the addresses of a page that the editor has changed, or says that it cannot', async () => {
    const other = '{"home":"https://fr.example.org/","routes":"https://fr.example.org/auth"},';
    const changedBy = async (...change) =>
      (await examine({}, (page) => page.replace('"sites":[', `$&${other}`).replace(...change)))
        .check;
    expect((await changedBy('config=', 'config = ')).fix).toContain(
      '--also https://fr.example.org',
    );
    expect((await changedBy(/"/g, '&quot;')).detail).toMatch(/cannot be read.*--also/);
  });

  test('it has no page replaced that serves other sites at another address of Luminate', async () => {
    const { check, report } = await examine({}, (page, { url }) =>
      page
        .replace(url, 'https://give.example.org/site')
        .replaceAll(BASE_URL, 'https://www.example.org'),
    );
    expect(check.fix).toContain('--bridge-page partner_sign_in_2 >');
    expect(report.administrator.tasks[0]).toContain('make a page named partner_sign_in_2');
  });

  test('an address from the page stays one word of that command', async () => {
    const { check } = await examine({}, (page) =>
      page.replaceAll(BASE_URL, "https://a.invalid/$(x)';y"),
    );
    expect(check.fix).toContain(String.raw`--also 'https://a.invalid/$(x)'\'';y' >`);
  });

  test.each([
    [
      'is served as plain text',
      'bridge page',
      ({ headers }, { url }) => {
        if (url.includes('SPageServer')) headers['content-type'] = 'text/plain';
      },
    ],
    [
      'is redirected without its query',
      'bridge page',
      (response, { url }) => {
        if (!/SPageServer.*method=/.test(url)) return;
        response.statusCode = 302;
        response.headers.location = `SPageServer?pagename=${NAME}&pgwrap=n`;
      },
    ],
    [
      'may not call the API',
      'loginTest by POST',
      (response, { headers }) => {
        if (headers.origin === `http://${headers.host}`) response.statusCode = 503;
      },
    ],
  ])('it fails a good page that %s', async (_name, failing, proxyRes) => {
    const luminate = await startLuminate();
    const { origin, pathname } = new URL(luminate.url);
    const front = await serve(createProxyMiddleware({ target: origin, on: { proxyRes } }));
    const env = { ...allVariables(luminate), LUMINATE_URL: front + pathname };
    luminate.pages[NAME] = (await cli(['bridge-page'], env)).stdout;
    const { stdout } = await cli(['doctor', '--bridge-page', NAME], env);
    expect(stdout.match(/(?<=^FAIL +)\w.*?(?= {2})/gm)).toEqual([failing]);
  });

  test("it says to paste 0.4.0's page again, even where that still works", async () => {
    const { check, status } = await examine(
      {},
      (_page, luminate) => `<body>${printing(1, luminate)}`,
    );
    expect([status, check.status, check.detail]).toEqual([
      0,
      'warn',
      expect.stringContaining('Paste the new one'),
    ]);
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

test.each([
  { unfilledPlaceholders: 'all' },
  { unfilledPlaceholders: 'proof', missingPageStatus: 200 },
])(
  'on a site with %j, the first report has the tasks that follow the paste too',
  async (switches) => {
    const faults = { serverIsAllowListed: false, logout: 'error' };
    const luminate = await startLuminate({ ...BARE_SITE, ...faults, ...switches });
    const doctor = async (...flags) =>
      JSON.parse((await cli(['doctor', '--json', ...flags], allVariables(luminate))).stdout);
    const first = await doctor();
    luminate.addBridgePage(NAME, BASE_URL);
    const [second, untold] = [await doctor('--bridge-page', NAME), await doctor()];

    const [paste, ...rest] = first.administrator.tasks;
    expect([paste, rest.length]).toEqual([expect.stringContaining('make a page'), 4]);
    expect([rest, first.options]).toEqual([second.administrator.tasks, second.options]);
    expect([first.signInShown, second.signInShown, untold.signInShown]).toEqual([
      false,
      true,
      true,
    ]);
    expect(untold.options).toEqual(second.options);
  },
);

test('the simulator treats a pasted page as PageBuilder may', async () => {
  const luminate = await startLuminate({ pages: { hello: '<p>café [[S86]]!</p>' } });
  const get = (query) => fetch(`${luminate.url}/SPageServer?${query}`);
  expect(await (await get('pagename=hello&pgwrap=n')).text()).toBe('<p>caf? !</p>');
  expect(await (await get('pagename=hello')).text()).toContain('<header>');
  for (const name of [NAME, 'constructor']) {
    expect((await get(`pagename=${name}`)).status).toBe(404);
  }

  luminate.set({ wrapsPastedPages: true, pagesViaOtherHost: true, missingPageStatus: 200 });
  const page = await get('pagename=hello&pgwrap=n');
  expect(page.url).toMatch(/;jsessionid=.*&NONCE_TOKEN=/);
  expect(await page.text()).toMatch(/<body><p>caf\? !<\/p>/);
  expect((await get('pagename=absent')).status).toBe(200);
});
