// `doctor --page`: whether the running site, with all that stands before it, keeps a page private.
import { asSsoError } from '../../../errors';
import { sessionIn, type Answer } from '../../../testing/send';
import { checkBridgePage } from '../bridge-checks';
import type { Account } from '../input';
import type { Report } from '../report';
import { faultIn, FIXES, PageFault } from './faults';
import { asksForSignIn } from './routes';
import { endsEverywhere, leave } from './sign-out';
import { CONNECTIONS, SiteVisitor, type PageInput } from './site-visitor';
import { refusesSpellings } from './spellings';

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
  if (account && report.hasSeenIdentity) return checkAsMember(input, account, stranger, report);
  await check(report, 'page: spellings', () => refusesSpellings(stranger, input));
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

async function checkAsMember(
  input: PageInput,
  account: Account,
  stranger: SiteVisitor,
  report: Report,
): Promise<void> {
  const member = new SiteVisitor(input, stranger);
  let shown: Shown | undefined;
  let isSignedOut = false;
  await check(report, 'page: sign-in', async () => {
    await member.probe.logIn(account);
    shown = await signIn(member);
    const { status } = shown.answer;
    if (status < 300) return 'A sign-in ends on the page.';
    if (status < 400) {
      throw new PageFault(
        'The test account is signed in, and the page sends it elsewhere. So it was not shown that what it leads to is private.',
        'Name a page that the test account gets with no redirect.',
        'warn',
      );
    }
    throw new PageFault(
      'The test account is signed in, and may not see the page. So it was not shown that the page exists, or that no cache keeps it.',
      'Put the test account into a group that may see it, or choose another page.',
      'warn',
    );
  });

  if (shown) {
    const page = shown;
    await check(report, 'page: callback', () => refusesReplay(member));
    await check(report, 'page: session', () => holdsEverywhere(member, page));
    const maySee = page.answer.status !== 403;
    const isPrivate =
      maySee && (await check(report, 'page: caches', () => staysPrivate(member, page)));
    // A cache that has the page would give it out under these checks too, and hide their own causes.
    if (isPrivate || !maySee) {
      const seen = page.answer.status < 300 ? page.answer : undefined;
      await check(report, 'page: spellings', () => refusesSpellings(stranger, input, seen));
      isSignedOut = await check(report, 'page: sign-out', () => endsEverywhere(member, page.url));
    }
    report.hasShownPage = isPrivate;
  }
  await leave(member, report, isSignedOut && member.sessions.size === 1);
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

async function refusesReplay(member: SiteVisitor): Promise<string> {
  const { url = '', cookie = '' } = member.callback ?? {};
  const answers = await member.askOften(url, member.ourCookies(cookie), 2);
  if (!answers.some(sessionIn)) return 'Its address does not work twice.';
  throw new PageFault(
    'Its address signs the test account in a second time.',
    `${FIXES.store} Let no cache keep our routes.`,
  );
}

async function holdsEverywhere(member: SiteVisitor, { url, answer }: Shown): Promise<string> {
  const answers = await member.askOften(url, member.ourCookies());
  const lost = answers.filter((one) => one.status !== answer.status || asksForSignIn(url, one));
  if (!lost[0]) return `It holds on ${CONNECTIONS} new connections.`;
  const isRefusal = lost[0].status === 503 || asksForSignIn(url, lost[0]);
  throw faultIn(
    lost[0],
    `On ${lost.length} of ${CONNECTIONS} new connections, the page`,
    isRefusal ? FIXES.store : undefined,
  );
}

async function staysPrivate(member: SiteVisitor, { url, answer }: Shown): Promise<string> {
  const answers = await member.askOften(url, '', 4);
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
  const session = `${member.routes}/session`;
  await member.askOften(session, member.ourCookies(), 2);
  if ((await member.askOften(session, '', 2)).some(({ text }) => text.includes('"consId"'))) {
    throw new PageFault(
      "A cache has kept our route that says who is signed in, and gives a member's name to strangers.",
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
