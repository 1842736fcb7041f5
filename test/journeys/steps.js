// What people can do at the browser, and what can happen around it. A step that makes no sense
// just then, such as typing where there is no form, does nothing.
const fc = require('fast-check');
const { unescape } = require('../support/visitor');
const { PEOPLE, SITE } = require('./world');

const pageOf = (tab) => tab.history.at(-1);
const carriedOn = ({ wanted, lastHereAt }) => ({ wanted, lastHereAt });
const hasPasswordField = (page) => page?.form && page.text.includes('name="password"');
const registerUrlOf = (page) => /href="([^"]*ConsProfileUser[^"]*)"/.exec(page?.text)?.[1];

/** The chosen tab if it suits, or else the next one that does. */
function suitable({ tabs }, index, suits) {
  return [...tabs.slice(index), ...tabs].find(suits);
}

async function run({ browser, say }, tab, moments, text) {
  say(`${tab.name}: ${text}`);
  await browser.proceed(tab, moments);
  const { journey } = tab;
  const path = journey && new URL(journey.request.url).pathname.replace(/.*\/site\//, 'Luminate ');
  const waits = { leave: 'before sending', serve: 'on the way to', arrive: 'on the way back from' };
  say(journey ? `  held ${waits[journey.moment]} ${path}` : `  shows ${describe(pageOf(tab))}`);
}

function describe(page) {
  if (!page) return 'no page';
  const title = /<h1>(.*?)<\/h1>/.exec(page.text)?.[1] ?? page.text.slice(0, 14);
  return `${new URL(page.url).pathname} (${page.status} ${title})`;
}

function submission({ form, url }, fields) {
  return { url: form.action, method: 'POST', form: { ...form.fields, ...fields }, from: url };
}

/** The requests of `luminateSso.check()`. The tests in a real browser cover its second tries. */
function* check({ luminate }) {
  const session = yield { url: `${SITE}/auth/session` };
  if (session.status !== 200) return;
  const signed_in_before = JSON.parse(session.text).user?.consId ?? '';
  const form = { method: 'loginTest', api_key: luminate.options.apiKey, v: '1.0' };
  const url = `${luminate.url}/CRConsAPI?response_format=json`;
  const { text } = yield { url, method: 'POST', form };
  const answer = text.startsWith('{') && JSON.parse(text).loginResponse;
  if (!answer || answer.cons_id === signed_in_before) return;
  yield { url: `${SITE}/auth/verify`, method: 'POST', json: { ...answer, signed_in_before } };
}

const ACTIONS = {
  async open(scene, { tab: index, path, moments }) {
    const tab = scene.browser.tabs[index];
    const wanted = path === '/auth/login' ? '/' : path;
    scene.browser.navigate(tab, { url: SITE + path }, { wanted });
    await run(scene, tab, moments, `open ${path}`);
  },

  async type(scene, { tab: index, person, isRight, remembers, twice, moments }) {
    const { browser, promises, world } = scene;
    const tab = suitable(browser, index, (one) => hasPasswordField(pageOf(one)));
    if (!tab) return;
    const page = pageOf(tab);
    const isNew = page.form.action.includes('ConsProfileUser');
    const name = isNew ? `Newcomer ${++scene.newcomers}` : person;
    const password = isRight || isNew ? 'right' : 'wrong';
    const press = () => {
      const fields = { user_name: name, password, remember_me: String(remembers) };
      const journey = browser.navigate(tab, submission(page, fields), carriedOn(page));
      if (password === 'right') promises.passwordTyped(journey, name, page);
    };
    press();
    if (twice && !isNew) {
      await browser.proceed(tab, twice);
      if (tab.journey) press();
    }
    const how = `${remembers ? ', remembered' : ''}${twice ? ', pressing twice' : ''}`;
    world.now += 300;
    await run(scene, tab, moments, `${name} types the ${password} password${how}`);
  },

  async register(scene, { tab: index }) {
    const tab = suitable(scene.browser, index, (one) => registerUrlOf(pageOf(one)));
    if (!tab) return;
    const page = pageOf(tab);
    const url = unescape(registerUrlOf(page));
    scene.browser.navigate(tab, { url }, carriedOn(page));
    await run(scene, tab, Infinity, 'follow "Create an account"');
  },

  /** A browser may show the page as it was, or ask for it again. */
  async back(scene, { tab: index, reloads, moments }) {
    const tab = suitable(scene.browser, index, (one) => one.history.length > 1);
    if (!tab) return;
    tab.journey = undefined;
    tab.history.pop();
    if (!reloads) return run(scene, tab, 0, 'Back, to the page as it was');
    const { url } = pageOf(tab);
    const isBare = !url.includes('?') && !url.startsWith(SITE);
    scene.browser.navigate(
      tab,
      { url },
      { ...carriedOn(pageOf(tab)), ...(isBare && { wanted: undefined }) },
    );
    await run(scene, tab, moments, 'Back, which asks for the page again');
  },

  /** Some browsers keep a redirect's URL in their history, and people copy them. */
  async revisit(scene, { tab: index, nth, moments }) {
    const hop = scene.promises.innerHops.at(-1 - nth);
    if (!hop) return;
    const tab = scene.browser.tabs[index];
    scene.browser.navigate(tab, { url: hop });
    await run(scene, tab, moments, `open an earlier ${new URL(hop).pathname} again`);
  },

  async signOut(scene, { tab: index, moments }) {
    const tab = scene.browser.tabs[index];
    scene.browser.navigate(tab, { url: `${SITE}/auth/logout`, method: 'POST' }, { wanted: '/' });
    await run(scene, tab, moments, 'sign out');
  },

  async check(scene, { tab: index, moments }) {
    const tab = suitable(scene.browser, index, (one) => !one.journey);
    if (!tab) return;
    scene.browser.runScript(tab, check(scene.world));
    await run(scene, tab, moments, 'the browser script checks');
  },

  async resume(scene, { tab: index, moments }) {
    const tab = suitable(scene.browser, index, (one) => one.journey);
    if (tab) await run(scene, tab, moments, 'go on');
  },

  async logInAtLuminate(scene, { person, remembers, thenOpens }) {
    const { browser, promises, world } = scene;
    const tab = { name: 'a tab at Luminate', history: [] };
    const url = `${world.luminate.url}/UserLogin`;
    const form = { user_name: person, password: 'right', remember_me: String(remembers) };
    promises.loggingInElsewhere(browser.navigate(tab, { url, method: 'POST', form, from: url }));
    await run(scene, tab, Infinity, `${person} logs in${remembers ? ', remembered' : ''}`);
    if (!thenOpens) return;
    const journey = browser.navigate(tab, { url: SITE + thenOpens }, { wanted: thenOpens });
    await promises.expectGreeting(journey, person);
    await run(scene, tab, Infinity, `open ${thenOpens}`);
  },

  async logOutAtLuminate(scene) {
    const tab = { name: 'a tab at Luminate', history: [] };
    scene.browser.navigate(tab, { url: `${scene.world.luminate.url}/UserLogin?logout=logout` });
    await run(scene, tab, Infinity, 'log out');
  },

  async revoke({ world, promises, say }, { person }) {
    if (world.faults.has('store')) return;
    say(`the app revokes ${person}'s sessions`);
    await world.instances[0].revokeSessions(PEOPLE.find((one) => one.userName === person).consId);
    promises.revoked(person);
  },

  restart({ browser, promises, say }) {
    promises.restarted();
    say('restart the browser');
    browser.restart();
  },

  async wait({ world, promises, say }, { seconds }) {
    say(`wait ${seconds} s`);
    world.now += seconds * 1000;
    await promises.waited(seconds);
  },

  break({ world, promises, say }, { fault }) {
    say(`fault: ${fault}`);
    world.break(fault);
    promises.faultBegan(fault);
  },

  mend({ world, say }) {
    if (world.faults.size > 0) say('all faults end');
    world.mend();
  },
};

/** After so many moments the browser script has Luminate's answer, and has yet to post it. */
const ANSWER_IN_HAND = 6;

const tab = fc.nat(2);
const person = fc.constantFrom('Ada', 'Bo');
const often = (usual, other) => fc.oneof({ arbitrary: usual, weight: 3 }, other);
const moments = fc.oneof(fc.constant(Infinity), fc.integer({ min: 1, max: 14 }));
const remembers = fc.boolean();
const FAULTS = [
  'logout error',
  'logout keeps-remember-me',
  'logout http-405',
  'store',
  'maintenance-page',
  'internal-error',
];

const step = (weight, action, fields = {}) => ({
  weight,
  arbitrary: fc.record({ action: fc.constant(action), ...fields }),
});

const anyStep = fc.oneof(
  step(10, 'open', {
    tab,
    path: fc.constantFrom('/members/a', '/members/b', '/news', '/auth/login'),
    moments,
  }),
  step(14, 'type', {
    tab,
    person,
    isRight: often(fc.constant(true), fc.boolean()),
    remembers,
    twice: often(fc.constant(0), fc.integer({ min: 1, max: 5 })),
    moments,
  }),
  step(6, 'signOut', { tab, moments }),
  step(5, 'check', { tab, moments: fc.oneof(fc.constant(ANSWER_IN_HAND), moments) }),
  step(9, 'resume', { tab, moments }),
  step(3, 'back', { tab, reloads: fc.boolean(), moments }),
  step(1, 'revisit', { tab, nth: fc.nat(5), moments }),
  step(2, 'register', { tab }),
  step(3, 'logInAtLuminate', { person, remembers, thenOpens: fc.constantFrom('', '/members/a') }),
  step(1, 'logOutAtLuminate'),
  step(1, 'revoke', { person }),
  step(1, 'restart'),
  step(4, 'wait', { seconds: fc.constantFrom(1, 2, 12, 310, 1000, 2000, 200_000) }),
  step(3, 'break', {
    fault: often(fc.constantFrom(...FAULTS.slice(0, 2)), fc.constantFrom(...FAULTS)),
  }),
  step(2, 'mend'),
);

const anySetUp = fc.record({
  verb: fc.constantFrom('POST', 'GET'),
  loginPage: fc.constantFrom('built-in', 'hosted', 'own'),
  revalidate: fc.constantFrom('off', 'by call', 'by trip'),
  backChannel: fc.boolean(),
  luminateCookie: often(fc.constant('None'), fc.constant('Lax')),
  // With the bridge page: which placeholders Luminate leaves unfilled. It then refuses GET too.
  bridge: often(fc.constant('off'), fc.constantFrom('proof', 'all')),
  instances: fc.constantFrom(1, 2),
  routing: fc.integer({ min: 1, max: 1_000_000 }),
});

/** Login pages that are left open are what makes a journey eventful, so most begin with some. */
const openings = fc
  .subarray([0, 1, 2])
  .map((tabs) =>
    tabs.map((tab) => ({ action: 'open', tab, path: '/members/a', moments: Infinity })),
  );

/** A script that holds somebody's proof while others act is too rare to be left to chance. */
const heldProof = often(
  fc.constant([]),
  fc.tuple(person, tab).map(([person, tab]) => [
    { action: 'logInAtLuminate', person, remembers: false },
    { action: 'check', tab, moments: ANSWER_IN_HAND },
  ]),
);

const anyJourney = fc.noBias(
  fc.tuple(
    anySetUp,
    fc
      .tuple(openings, heldProof, fc.array(anyStep, { minLength: 6, maxLength: 18, size: 'max' }))
      .map((parts) => parts.flat()),
  ),
);

module.exports = { ACTIONS, anyJourney };
