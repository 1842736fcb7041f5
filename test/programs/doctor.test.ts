import { createProxyMiddleware } from 'http-proxy-middleware';
import { version } from '../../package.json';
import { allVariables, BASE_URL, cli, siteVariables, spawnCli } from '../support/doctor';
import { run } from '../support/processes';
import { scratchFile } from '../support/scratch';
import { freePort, serve } from '../support/servers';
import { MEMBER, startLuminate, startSite } from '../support/site';

const DEFAULTS = { loginTestMethod: 'POST', signatureAlgorithm: 'md5', identityProof: 'signature' };
const notReached = { 'test account': 'skip' };

test.each([
  [{}, {}, {}, 'with md5, over the query without'],
  [{ signatureAlgorithm: 'sha1' }, {}, { signatureAlgorithm: 'sha1' }, 'with sha1'],
  [{ hashIncludesParameterName: true }, {}, {}, 'over the query with "'],
  [{ signsRedirects: false }, { 'api secret': 'fail', ...notReached }, null, 'not signed'],
  [{ refusedVerb: 'GET' }, { 'loginTest by GET': 'warn' }, {}, 'HTTP 405'],
  [
    { refusedVerb: 'POST' },
    { 'loginTest by POST': 'warn', login_test_url: 'warn' },
    { loginTestMethod: 'GET' },
    'HTTP 405',
  ],
  [{ clockOffsetSeconds: 8 }, { clock: 'warn' }, {}, /[78] s ahead/],
  [{ clockOffsetSeconds: -90 }, { clock: 'fail' }, null, /9[01] s behind/],
  [
    { unfilledPlaceholders: 'proof' },
    { 'identity proof': 'warn' },
    { identityProof: 'back-channel' },
    'unfilled',
  ],
  [
    { unfilledPlaceholders: 'proof', unfilledAs: 'typed' },
    { 'identity proof': 'warn' },
    { identityProof: 'back-channel' },
    'unfilled',
  ],
  [
    { unfilledPlaceholders: 'proof', loginTestUrlCarries: 'nothing' },
    { login_test_url: 'warn', 'identity proof': 'fail' },
    null,
    'No option',
  ],
  [{ unfilledPlaceholders: 'all' }, { placeholders: 'fail' }, null, 'unfilled'],
  [{ extraRedirect: true }, {}, {}, 'Redirects to the callback'],
  [{ anonymousAs: 'cons-id-0' }, {}, {}, 'filled into'],
  [{ loginTestUrlCarries: 'parameter' }, {}, {}, 'names the test account'],
  [{ loginTestUrlCarries: 'nothing' }, { login_test_url: 'warn' }, {}, 'by redirect'],
  [{ answerFormat: 'xml', encoding: 'iso-8859-1' }, {}, {}, '[1001]'],
  [{ answerFormat: 'json-with-stray-characters', encoding: 'utf-8-bom' }, {}, {}, '[1001]'],
  [{ outage: 'maintenance-page' }, { site: 'fail', ...notReached }, null, 'maintenance'],
  [{ outage: 'internal-error' }, { site: 'fail', ...notReached }, null, 'code 1'],
  [{ outage: 'hang' }, { site: 'fail', ...notReached }, null, 'no answer within 10 s'],
  [{ loginTestUrlCarries: 'nonce' }, { login_test_url: 'warn' }, {}, 'works only once'],
  [
    { loginTestUrlCarries: 'nonce', unfilledPlaceholders: 'proof' },
    { login_test_url: 'warn', 'identity proof': 'warn' },
    { identityProof: 'back-channel' },
    'works only once',
  ],
  [{ returnsViaOtherHost: true }, {}, {}, /by way of http:\/\/127.0.0.1:\d+\..*form-action/],
  [{ logout: 'http-405' }, { logout: 'warn' }, {}, 'refused a logout by POST'],
  [{ redirectOrigins: [] }, { 'proof to strangers': 'warn' }, {}, "test account's identity proof"],
  [
    { redirectOrigins: [], returnsViaOtherHost: true },
    { 'proof to strangers': 'warn' },
    {},
    "test account's identity proof",
  ],
  [
    { redirectOrigins: ['https://another.example'] },
    { 'loginTest by POST': 'fail', 'loginTest by GET': 'fail', ...notReached },
    null,
    'ask Blackbaud support',
  ],
  [{ allowedOrigins: [] }, { cors: 'warn' }, {}, 'Open API Configuration'],
  [{ serverIsAllowListed: false }, { 'server api': 'warn' }, {}, 'allow-list'],
])('on a site with %j', async (switches, findings, options, words) => {
  const luminate = await startLuminate({
    allowedOrigins: [BASE_URL],
    redirectOrigins: [BASE_URL],
    ...switches,
  });
  const { status, stdout } = await cli(['doctor', '--json'], allVariables(luminate));
  const report = JSON.parse(stdout);

  // The cookie check needs HTTPS, and has tests of its own.
  const unusual = report.checks.filter(
    ({ name, status }) => status !== 'pass' && name !== 'cookies',
  );
  expect(Object.fromEntries(unusual.map((check) => [check.name, check.status]))).toEqual(findings);
  for (const check of unusual) expect(check.status === 'skip' || check.fix.length > 0).toBe(true);
  expect(report.checks.map(({ detail, fix }) => `${detail} ${fix}`).join('\n')).toMatch(words);
  expect([status, report.ok]).toEqual(options ? [0, true] : [1, false]);
  expect(stdout).not.toMatch(/simulator-secret|demo-member|admin-password|[0-9a-f]{32}/i);

  // Its verdict is the truth: the options that it prints do sign a visitor in, or nothing does.
  if (options) expect(report.options).toEqual({ ...DEFAULTS, serverApi: true, ...options });
  expect(report.signInShown).toBe(Boolean(options));
  if (switches.outage === 'hang') return;
  const site = await startSite({ ...report.options, baseUrl: BASE_URL }, { luminate });
  expect((await site.visitor(MEMBER).open('/members')).json?.user.consId).toBe(
    options ? MEMBER : undefined,
  );
});

test.each([
  [{ LUMINATE_API_KEY: 'wrong' }, /^FAIL +api key .*\n +Fix: .*Open API Configuration/m],
  [{ LUMINATE_API_SECRET: 'hunter2' }, /^FAIL +api secret .*\n +Fix: .*Open API Configuration/m],
  [{ LUMINATE_API_SECRET: 'simulator-api-key' }, /^FAIL +api secret +The API secret equals/m],
  [
    { LUMINATE_SESSION_SECRET: 'hunter2' },
    /^FAIL +settings +LUMINATE_SESSION_SECRET must have 32/m,
  ],
  [{ LUMINATE_TEST_PASSWORD: 'hunter2' }, /^FAIL +test account +login refused/m],
])('with %j it exits 1', async (variables, line) => {
  const { status, stdout, stderr } = await cli(['doctor'], {
    ...allVariables(await startLuminate()),
    ...variables,
  });
  expect([status, stdout]).toEqual([1, expect.stringMatching(line)]);
  expect(stdout + stderr).not.toContain('hunter2');
});

test('URL, key and secret are enough, and it says what it could not check', async () => {
  const luminate = await startLuminate({ apiSecret: 'rather-short' });
  const { status, stdout } = await cli(['doctor'], siteVariables(luminate));
  expect(status).toBe(0);
  expect(stdout).toMatch(/^WARN +secret strength.*^SKIP +cors.*^SKIP +test account/ms);
  expect(stdout).toContain("luminateSso({ signatureAlgorithm: 'md5' })");
  expect(new Set(luminate.requests.map(({ parameters }) => parameters.method))).toEqual(
    new Set(['loginTest']),
  );
});

test('without a test account it exits 0, but says that sign-in is not yet shown', async () => {
  const variables = siteVariables(await startLuminate());
  const { stdout } = await cli(['doctor'], variables);
  expect(stdout).toMatch(/^WARN +settings .*LUMINATE_BASE_URL and LUMINATE_SESSION_SECRET/m);
  expect(stdout).toMatch(/^WARN +proof to strangers +The site redirects to any host/m);
  expect(stdout).toMatch(/\nSign-in is not yet shown to work.*\n\nFor your/);
  expect(stdout).not.toContain('should work');
  expect(JSON.parse((await cli(['doctor', '--json'], variables)).stdout)).toMatchObject({
    ok: true,
    signInShown: false,
    verdict: expect.stringContaining('not yet shown'),
  });
});

test('its verdict names what the app still needs', async () => {
  const variables = { ...allVariables(await startLuminate()), LUMINATE_SESSION_SECRET: '' };
  expect((await cli(['doctor'], variables)).stdout).toMatch(
    /serverApi: true }\)\n\nSign-in should work .*, once the app has LUMINATE_SESSION_SECRET, but the site hands a visitor's proof to strangers\.\n/,
  );
});

test('it logs the test account out again', async () => {
  const luminate = await startLuminate();
  await cli(['doctor'], allVariables(luminate));
  expect(luminate.requests.at(-1).parameters.method).toBe('logout');
});

test('it reports a site that is not there, and follows no redirect to another', async () => {
  const other = await startLuminate();
  const redirecting = await serve((req, res) =>
    res.writeHead(302, { location: other.url + req.url }).end(),
  );
  for (const [LUMINATE_URL, cause] of [
    [redirecting, 'redirects to'],
    [`http://127.0.0.1:${await freePort()}`, 'ECONNREFUSED'],
  ]) {
    const { status, stdout } = await cli(['doctor'], { ...siteVariables(other), LUMINATE_URL });
    expect([status, stdout]).toEqual([1, expect.stringContaining(cause)]);
  }
  expect(other.requests).toEqual([]);
});

test.each([
  ['plain', (text) => text],
  ['saved by Notepad', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  [
    'with export, quotes and comments',
    (text) => text.replace(/^(\w+)=(.*)$/gm, '# note\nexport $1="$2"'),
  ],
])('--env-file %s', async (_name, save) => {
  const lines = Object.entries(siteVariables(await startLuminate())).map(
    (pair) => `${pair.join('=')}\n`,
  );
  const result = await spawnCli(['doctor', '--env-file', scratchFile(save(lines.join('')))], {
    LUMINATE_API_KEY: 'stale',
  });
  expect(result).toMatchObject({ status: 0, stderr: '' });
  expect(result.stdout).toMatch(/^WARN +environment .*LUMINATE_API_KEY/m);
});

// Which of these Node can read depends on its version, so the app itself is the judge.
test.each([
  ['in UTF-16', false, (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['with a BOM', true, (text) => `\uFEFF${text}`],
  ['with a BOM before a comment', true, (text) => `\uFEFF# Our settings\n${text}`],
  ['with a BOM and export', true, (text) => `\uFEFF# a=b\nexport ${text}`],
  ['with indented lines', true, (text) => text.replace(/^(\w+)=(.*)$/gm, '  $1 = $2  \n  ')],
  ['with a title', true, (text) => `Our settings\n${text}`],
  ['whose first variable is commented out', false, (text) => `\uFEFF# ${text}`],
  ['with CR line ends', false, (text) => text.replaceAll('\n', '\r')],
])(
  'the doctor and the app agree on a settings file %s (it works: %s)',
  async (_name, works, save) => {
    const lines = Object.entries(allVariables(await startLuminate())).map(
      (pair) => `${pair.join('=')}\n`,
    );
    const file = scratchFile(save(lines.join('')));
    const app = await run(process.execPath, [
      '--env-file',
      file,
      '-e',
      "require('./dist').luminateSso()",
    ]);
    const doctor = await cli(['doctor', '--env-file', file]);
    for (const { status, stderr } of [app, doctor]) {
      expect([status === 0, stderr.includes('UTF-8 and not as UTF-16')]).toEqual([works, !works]);
    }
  },
);

test.each([
  [[], {}, 'Name a command'],
  [['doctor'], {}, 'LUMINATE_API_SECRET is not set'],
  [['doctor'], { LUMINATE_URL: 'http://example.org' }, 'LUMINATE_URL must start with https://'],
  [
    ['doctor'],
    {
      LUMINATE_URL: 'http://127.0.0.1:9',
      LUMINATE_API_KEY: 'k',
      LUMINATE_API_SECRET: 's',
      LUMINATE_TEST_PASSWORD: 'hunter2',
    },
    'Set both',
  ],
  [['doctor', '--password=hunter2'], {}, 'Secrets are never flags'],
  [['doctor', 'hunter2'], {}, 'Secrets are never flags'],
  [['doctor', '--replay-window', '0'], {}, '--replay-window must be a whole number from 1 to 300'],
  [['doctor', '--replay-window', '301'], {}, '--replay-window must be'],
  [['simulator', '--port', 'x'], {}, 'port must be a whole number'],
  [['simulator', '--host', ''], {}, 'host is empty'],
  [['simulator', '--config', 'absent.json'], {}, 'Cannot read absent.json'],
])('%j with %j is wrong use', async (args, env, message) => {
  const { status, stdout, stderr } = await cli(args, env);
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
  expect(stderr).not.toContain('hunter2');
});

test('wrong use is JSON under --json', async () => {
  const { status, stdout } = await spawnCli(['doctor', '--json']);
  expect([status, JSON.parse(stdout)]).toEqual([
    2,
    { ok: false, error: expect.stringContaining('LUMINATE_URL') },
  ]);
});

test.each([[['--help']], [['doctor', '--help']]])('%j explains both commands', async (args) => {
  expect(await cli(args)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/doctor.*simulator/s),
  });
});

const SOUND = { allowedOrigins: [BASE_URL], redirectOrigins: [BASE_URL] };

async function doctorOn(switches, variables = {}) {
  const env = { ...allVariables(await startLuminate({ ...SOUND, ...switches })), ...variables };
  const [text, json] = [await cli(['doctor'], env), await cli(['doctor', '--json'], env)];
  const report = JSON.parse(json.stdout);
  return {
    ...report,
    text: text.stdout,
    check: (name) => report.checks.find((one) => one.name === name),
  };
}

test("it ends with a dated list of the administrator's tasks alone, if there are any", async () => {
  const sound = await doctorOn({ refusedVerb: 'GET' });
  expect([sound.administrator, sound.text]).toEqual([
    undefined,
    expect.stringMatching(/these options\.\n$/),
  ]);

  const { administrator, text } = await doctorOn({
    redirectOrigins: [],
    serverIsAllowListed: false,
    clockOffsetSeconds: 8,
  });
  expect(Date.now() - Date.parse(administrator.date)).toBeLessThan(86_500_000);
  expect(administrator.tasks).toEqual([
    expect.stringContaining('allow-list'),
    expect.stringContaining('limit'),
    expect.stringContaining('authenticateUser'),
  ]);
  const list = administrator.tasks.map((task, index) => `  ${index + 1}. ${task}\n`).join('');
  expect(text.split('\n\n').at(-1)).toBe(
    `For your Luminate administrator, as of ${administrator.date}:\n${list}`,
  );
});

test.each([
  [{}, { LUMINATE_SERVER_PASSWORD: 'hunter2' }, 'Check LUMINATE_SERVER_LOGIN_NAME', 'allow-list'],
  [{ serverIsAllowListed: false }, {}, 'allow-list', 'password'],
])(
  'a server API that refuses (%j, %j) stays in the options, with its own fix',
  async (switches, variables, words, notWords) => {
    const { options, verdict, check } = await doctorOn(switches, variables);
    expect([options.serverApi, verdict]).toEqual([
      true,
      expect.stringContaining('group guards will not'),
    ]);
    expect(check('server api').fix).toContain(words);
    expect(check('server api').fix).not.toContain(notWords);
  },
);

test('the cors warning says who needs it, and what "trust" grants', async () => {
  expect((await doctorOn({ allowedOrigins: [] })).check('cors').fix).toMatch(
    /^None, unless you use the browser script.*read and change/,
  );
});

test.each([
  [BASE_URL, 'skip', "loginTestMethod: 'GET'"],
  ['http://127.0.0.1:3000', 'pass', 'shares its host name'],
])(
  'beside %s, the cookie check of a plain-HTTP simulator is a %s',
  async (LUMINATE_BASE_URL, status, words) => {
    const { check } = await doctorOn({ redirectOrigins: [] }, { LUMINATE_BASE_URL });
    expect(check('cookies')).toMatchObject({ status, detail: expect.stringContaining(words) });
  },
);

test.each([
  ['LUMINATE_API_KEY', 'abc#hunter2'],
  ['LUMINATE_API_SECRET', 'abc#hunter2'],
  ['LUMINATE_API_SECRET', 'abcdefghijkl#hunter2'],
  ['LUMINATE_TEST_PASSWORD', 'a b#hunter2'],
  ['LUMINATE_SERVER_PASSWORD', '#hunter2'],
  ['LUMINATE_SERVER_PASSWORD', 'abc#hunter2'],
  ['LUMINATE_SESSION_SECRET', 'abc#hunter2'],
])('for %s=%s, the # is named as a cause', async (name, value) => {
  const variables = { ...allVariables(await startLuminate(SOUND)), [name]: value };
  const file = scratchFile(
    Object.entries(variables)
      .map((pair) => `${pair.join('=')}\n`)
      .join(''),
  );
  const { stdout, stderr } = await cli(['doctor', '--env-file', file]);
  expect(stdout + stderr).toContain('a value that has a # in single quotes');
  expect(stdout + stderr).not.toContain('hunter2');

  const app = await run(process.execPath, [
    '--env-file',
    file,
    '-e',
    "require('./dist').luminateSso({ serverApi: true })",
  ]);
  expect(app.stderr.includes('has a # in single quotes')).toBe(app.status !== 0);
});

test('--version and the report name the version of package.json', async () => {
  expect(await spawnCli(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  const report = await doctorOn({});
  expect([report.version, report.text.split('\n')[0]]).toEqual([
    version,
    `express-luminate-sso ${version}`,
  ]);
});

test.each([
  ['works', 'pass'],
  ['keeps-remember-me', 'warn'],
  ['error', 'warn'],
])('a logout that is "%s" gets a line, which is a %s', async (logout, status) => {
  expect((await doctorOn({ logout })).check('logout').status).toBe(status);
});

test.each([
  ['Max-Age=0', 'pass'],
  ['max-age=-1; Expires=Fri, 01 Jan 2100 00:00:00 GMT', 'pass'],
  ['Expires=Thu, 01-Jan-1970 00:00:10 GMT', 'pass'],
  ['Max-Age=60; Expires=Thu, 01 Jan 1970 00:00:00 GMT', 'warn'],
  ['Expires=Fri, 01 Jan 2100 00:00:00 GMT', 'warn'],
])(
  'a logout that sends "remember me" back with %s is a %s, as in a browser',
  async (lifetime, status) => {
    const luminate = await startLuminate({ logout: 'keeps-remember-me' });
    const { origin, pathname } = new URL(luminate.url);
    const proxyRes = ({ headers }, req) => {
      if (luminate.requests.at(-1).parameters.method !== 'logout') return;
      const remembered = /remember_me=\w+/.exec(req.headers.cookie);
      if (remembered) {
        (headers['set-cookie'] ??= []).push(`${remembered}; Path=${pathname}; ${lifetime}`);
      }
    };
    const front = await serve(createProxyMiddleware({ target: origin, on: { proxyRes } }));
    const env = { ...allVariables(luminate), LUMINATE_URL: front + pathname };
    const { checks } = JSON.parse((await cli(['doctor', '--json'], env)).stdout);
    expect(checks.find(({ name }) => name === 'logout').status).toBe(status);
  },
);

test('a clock that is far off fails, is to be mended first, and passes in a wider window', async () => {
  const env = allVariables(await startLuminate({ ...SOUND, clockOffsetSeconds: 45 }));
  expect(await cli(['doctor'], env)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^FAIL +clock.*\n +Fix: First synchronise.*--replay-window 5[45]/m,
    ),
  });
  expect(await cli(['doctor', '--replay-window', '55'], env)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^PASS +clock.*luminateSso\(.*replayWindowSeconds: 55 }\)/ms),
  });
});

test("the administrator's tasks are in order of need, and can be acted on as they stand", async () => {
  const noAccount = { LUMINATE_TEST_USER_NAME: '', LUMINATE_TEST_PASSWORD: '' };
  const site = { allowedOrigins: [], redirectOrigins: [], serverIsAllowListed: false };
  const support = /^Send this to Blackbaud support: "On our Luminate Online site http[^"]+"$/;
  const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
  expect((await doctorOn(site, noAccount)).administrator.tasks).toEqual(
    matching(/account for testing/, /allow-list/, support, /Use for Authentication.*first ask/),
  );
  expect((await doctorOn({ ...site, logout: 'error' })).administrator.tasks).toEqual(
    matching(/^[^_]+allow-list[^_]+$/, support, support, /Use for Authentication/),
  );
});

test.each([
  { unfilledPlaceholders: 'proof', loginTestUrlCarries: 'nothing' },
  { unfilledPlaceholders: 'all' },
])('with %j it names the bridge page, and what that needs', async (switches) => {
  const { text, verdict, administrator } = await doctorOn({ ...switches, allowedOrigins: [] });
  expect(text).toMatch(/luminate-sso bridge-page.*--bridge-page partner_sign_in/);
  expect(verdict).toContain('bridge page');
  expect(administrator.tasks[0]).toMatch(/PageBuilder.*partner_sign_in.*Security Category/);
});

test('it says what to do on a site with no secret key yet', async () => {
  const env = allVariables(await startLuminate({ signsRedirects: false }));
  expect(await cli(['doctor'], { ...env, LUMINATE_API_SECRET: '' })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no API secret key yet.*Open API Configuration/),
  });
  expect((await cli(['doctor'], env)).stdout).toMatch(/none yet: set one of 20/);
});

test("a refused API account names both permissions, and warns against a member of staff's", async () => {
  const { administrator } = await doctorOn({}, { LUMINATE_SERVER_PASSWORD: 'wrong' });
  expect(administrator.tasks.join()).toMatch(
    /Use Convio API.*Use Luminate Online APIs.*locks them out/,
  );
});

test('a site with no browser script gets no task for it, and no option that does nothing', async () => {
  const { text, options, administrator } = await doctorOn({
    allowedOrigins: [],
    refusedVerb: 'GET',
  });
  expect(administrator).toBeUndefined();
  expect(text).toContain("luminateSso({ signatureAlgorithm: 'md5', serverApi: true })");
  expect(text).not.toContain("loginTestMethod: 'POST'");
  expect(options).toEqual({ ...DEFAULTS, serverApi: true });
});

test("no task names the developer's own computer", async () => {
  const local = { LUMINATE_BASE_URL: 'http://localhost:3000' };
  const { administrator } = await doctorOn({ allowedOrigins: [] }, local);
  expect(administrator.tasks.join()).toMatch(/error_redirect to our partner site/);
  expect(administrator.tasks.join()).not.toContain('localhost');
});

test.each([
  ['a wrong secret', { LUMINATE_API_SECRET: 'a-wrong-secret-of-a-safe-length' }],
  ['a wrong test password', { LUMINATE_TEST_PASSWORD: 'wrong' }],
])('%s does not hide the tasks that need no login', async (_name, variables) => {
  const site = { serverIsAllowListed: false, redirectOrigins: [] };
  expect((await doctorOn(site, variables)).administrator.tasks.join()).toMatch(
    /allow-list.*any host/,
  );
});

test('a wrong test password is tried only once, since more tries could lock the account', async () => {
  const luminate = await startLuminate({ unfilledPlaceholders: 'all' });
  await cli(['doctor'], { ...allVariables(luminate), LUMINATE_TEST_PASSWORD: 'wrong' });
  expect(luminate.requests.filter(({ parameters }) => parameters.method === 'login')).toHaveLength(
    1,
  );
});

test("a site that refuses a stranger's Origin still hands out proofs, and the doctor says so", async () => {
  const luminate = await startLuminate();
  const { origin: target, pathname } = new URL(luminate.url);
  const proxy = createProxyMiddleware({ target });
  const front = await serve((req, res) =>
    req.headers.origin?.includes('stranger') ? res.writeHead(403).end() : proxy(req, res),
  );
  const env = { ...allVariables(luminate), LUMINATE_URL: front + pathname };
  expect((await cli(['doctor'], env)).stdout).toMatch(/^WARN +proof to strangers/m);
});
