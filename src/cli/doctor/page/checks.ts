// `doctor --page`: whether the running site, with all that stands before it, keeps a page private.
import { setTimeout as sleep } from 'node:timers/promises';
import { asSsoError } from '../../../errors';
import { apiCall, AS_JSON } from '../../../luminate/requests';
import { redirectAfter, sessionIn, type Answer } from '../../../testing/send';
import { checkBridgePage } from '../bridge-checks';
import type { Account } from '../input';
import type { Report } from '../report';
import { faultIn, FIXES, PageFault } from './faults';
import { routesIn, SiteVisitor, type PageInput } from './site-visitor';
import { otherSpellings } from './spellings';

const CONNECTIONS = 8;
/** Each process reuses its check of a session for a second. */
const SIGN_OUT_SPREADS_MS = 1200;

interface Shown {
  readonly url: string;
  readonly answer: Answer;
}

export async function checkPage(input: PageInput, report: Report): Promise<void> {
  const stranger = new SiteVisitor(input);
  const isRefused = await check(report, 'page: stranger', () => refusesStranger(stranger));
  if (!isRefused) return;
  const { bridgePage } = stranger;
  if (bridgePage && bridgePage !== input.bridgePage) {
    await checkBridgePage({ ...input, bridgePage }, stranger.probe, report, undefined);
  }

  const { account } = input;
  if (account && report.hasSeenIdentity) return checkAsMember(input, account, report);
  await checkSpellings(input, report, undefined);
  report.add(
    'page: sign-in',
    'skip',
    'It was not shown that the page exists, that a sign-in ends on it, that no cache keeps it, or that a session and a sign-out hold.',
    'That needs a test account that passes the checks above.',
  );
}

/** Runs a step that gives the words for its pass, or throws its fault. It says whether it passed. */
async function check(report: Report, name: string, step: () => Promise<string>): Promise<boolean> {
  try {
    report.add(name, 'pass', await step());
    return true;
  } catch (error) {
    const fault =
      error instanceof PageFault
        ? error
        : new PageFault(asSsoError(error).message, 'Mend any failure above, or try later.');
    report.add(name, fault.status, fault.message, fault.fix);
    return false;
  }
}

async function refusesStranger(stranger: SiteVisitor): Promise<string> {
  const arrival = await stranger.open();
  if (arrival === 'login-page') return `A stranger is sent to sign in at ${stranger.routes}.`;
  const { answer } = arrival;
  if (answer.status < 300) throw new PageFault('A stranger gets the page.', FIXES.guard);
  const isMissing = answer.status < 400 || answer.status === 404;
  throw faultIn(
    answer,
    'The page sends no stranger to sign in. It',
    isMissing ? FIXES.address : undefined,
  );
}

async function checkAsMember(input: PageInput, account: Account, report: Report): Promise<void> {
  const member = new SiteVisitor(input);
  let shown: Shown | undefined;
  let isSignedOut = false;
  await check(report, 'page: sign-in', async () => {
    await member.probe.logIn(account);
    shown = await signIn(member);
    if (shown.answer.status !== 403) return 'A sign-in ends on the page.';
    throw new PageFault(
      'The test account is signed in, and may not see the page. So it was not shown that the page exists, or that no cache keeps it.',
      'Put the test account into a group that may see it, or choose another page.',
      'warn',
    );
  });

  if (shown) {
    const page = shown;
    const cookie = member.probe.cookieHeader(page.url);
    await check(report, 'page: callback', () => refusesReplay(member));
    await check(report, 'page: session', () => holdsEverywhere(member, page, cookie));
    const maySee = page.answer.status !== 403;
    const isPrivate =
      maySee && (await check(report, 'page: caches', () => staysPrivate(input, page)));
    // A cache that has the page would give it out under these checks too, and hide their own causes.
    if (isPrivate || !maySee) {
      await checkSpellings(input, report, maySee ? page.answer : undefined);
      isSignedOut = await check(report, 'page: sign-out', () =>
        endsEverywhere(member, page, cookie),
      );
    }
    report.hasShownPage = isPrivate;
  }
  await leave(input, member, report, isSignedOut && member.sessions.size === 1);
}

async function signIn(member: SiteVisitor): Promise<Shown> {
  const arrival = await member.open();
  if (arrival === 'login-page') {
    throw new PageFault(
      'The test account is logged in at Luminate, and is still asked for its password.',
      FIXES.cache,
    );
  }
  const { status } = arrival.answer;
  if (!member.callback) throw new PageFault('The page answers with no sign-in.', FIXES.cache);
  if (status < 400 || status === 403) return arrival;
  throw faultIn(
    arrival.answer,
    'After the sign-in, the page',
    { 404: FIXES.address, 503: FIXES.store }[status],
  );
}

/** Asks on several new connections, so that a load balancer leads to each instance. */
const several = (ask: () => Promise<Answer>, length = CONNECTIONS) =>
  Promise.all(Array.from({ length }, ask));

function asksForSignIn(url: string, answer: Answer): boolean {
  const next = redirectAfter({ url }, answer);
  return next !== undefined && routesIn(next) !== undefined;
}

async function refusesReplay(member: SiteVisitor): Promise<string> {
  const { url = '', cookie = '' } = member.callback ?? {};
  const answers = await several(() => member.ask({ url }, { cookie }), 2);
  if (!answers.some(sessionIn)) return 'Its address does not work twice.';
  throw new PageFault(
    'Its address signs the test account in a second time.',
    `${FIXES.store} Let no cache keep our routes.`,
  );
}

async function holdsEverywhere(
  member: SiteVisitor,
  { url, answer }: Shown,
  cookie: string,
): Promise<string> {
  const answers = await several(() => member.ask({ url }, { cookie }));
  const lost = answers.filter((one) => one.status !== answer.status || asksForSignIn(url, one));
  if (!lost[0]) return `It holds on ${CONNECTIONS} new connections.`;
  const isRefusal = lost[0].status === 503 || asksForSignIn(url, lost[0]);
  throw faultIn(
    lost[0],
    `On ${lost.length} of ${CONNECTIONS} new connections, the page`,
    isRefusal ? FIXES.store : undefined,
  );
}

async function staysPrivate(input: PageInput, { url, answer }: Shown): Promise<string> {
  const stranger = new SiteVisitor(input);
  const answers = await several(() => stranger.ask({ url }, { cookie: '' }), 4);
  const other = answers.find((one) => !asksForSignIn(url, one));
  if (other && other.status >= 400) {
    throw faultIn(other, 'For a stranger who asks after a member, the page');
  }
  if (other) {
    throw new PageFault(
      'A stranger who asks after a member gets the page, so a cache has kept it.',
      FIXES.cache,
    );
  }
  const control = answer.headers['cache-control'] ?? '';
  if (/\b(private|no-store)\b(?!=)/i.test(control) && !/\b(public|s-maxage)\b/i.test(control)) {
    return 'The page is marked private, and a stranger who asks after a member does not get it.';
  }
  throw new PageFault(
    "The page's Cache-Control lets a shared cache keep it.",
    'Have no proxy, CDN or cache inside your app replace that header on guarded pages.',
  );
}

function checkSpellings(
  input: PageInput,
  report: Report,
  page: Answer | undefined,
): Promise<boolean> {
  return check(report, 'page: spellings', async () => {
    const stranger = new SiteVisitor(input);
    const paths = otherSpellings(input);
    const { search } = new URL(input.page);
    const answers = await Promise.all(
      paths.map((path) => stranger.ask({ url: input.page }, { cookie: '', path: path + search })),
    );
    const served = answers.flatMap(({ status, text, headers }, index) =>
      status < 300
        ? [
            {
              path: paths[index] ?? '',
              isOther: page && isOtherFile(page, { status, text, headers }),
            },
          ]
        : [],
    );
    const leak = served.find(({ isOther }) => !isOther);
    if (leak) {
      throw new PageFault(
        `A stranger is served at ${leak.path}, another spelling of the page.`,
        FIXES.spelling,
      );
    }
    if (!served[0]) {
      return `A stranger is refused under ${paths.length} other spellings of its address.`;
    }
    throw new PageFault(
      `At ${served[0].path}, something other than sso gives a stranger another page.`,
      `Check that it is a public one. If not: ${FIXES.spelling}`,
      'warn',
    );
  });
}

/** A site may give its home page for any unknown address. One page may differ each time, but not in its title. */
function isOtherFile(page: Answer, other: Answer): boolean {
  const titleOf = ({ text }: Answer) => /<title[^>]*>([^<]*)/i.exec(text)?.[1];
  const typeOf = ({ headers }: Answer) => headers['content-type']?.split(';')[0];
  return (
    page.text !== other.text && (typeOf(page) !== typeOf(other) || titleOf(page) !== titleOf(other))
  );
}

async function signOut(member: SiteVisitor, cookie: string): Promise<Answer> {
  const step = { url: `${member.routes}/logout`, form: new URLSearchParams() };
  const answer = await member.ask(step, { cookie });
  // A proxy may add a slash by redirect.
  const url = `${step.url}/`;
  return redirectAfter(step, answer)?.url === url
    ? member.ask({ ...step, url }, { cookie })
    : answer;
}

async function endsEverywhere(
  member: SiteVisitor,
  { url }: Shown,
  cookie: string,
): Promise<string> {
  const answer = await signOut(member, cookie);
  if (answer.status !== 200) {
    throw faultIn(answer, 'The sign-out', 'Have each proxy and CDN pass on a POST to our routes.');
  }
  await sleep(SIGN_OUT_SPREADS_MS);
  const answers = await several(() => member.ask({ url }, { cookie }));
  const others = answers.filter((one) => !asksForSignIn(url, one));
  if (!others[0]) return `A copy of the cookie is refused on ${CONNECTIONS} new connections.`;
  const where = `For a copy of the signed-out cookie, on ${others.length} of ${CONNECTIONS} new connections, the page`;
  throw faultIn(others[0], where, `${FIXES.store} Let no cache keep guarded pages.`);
}

/** Whatever has failed, the test account ends signed out at the site and at Luminate. */
async function leave(
  input: PageInput,
  member: SiteVisitor,
  report: Report,
  isSignedOut: boolean,
): Promise<void> {
  const verb = report.options.loginTestMethod === 'GET' ? 'GET' : 'POST';
  // The checks have reported whatever can make these fail.
  await Promise.allSettled([
    member.probe.visit(verb, apiCall(input, 'logout', AS_JSON)),
    ...(isSignedOut ? [] : [...member.sessions].slice(0, 4)).map((session) =>
      several(() => signOut(member, session), 3),
    ),
  ]);
}
