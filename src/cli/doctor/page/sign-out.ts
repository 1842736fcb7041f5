import { setTimeout as sleep } from 'node:timers/promises';
import { redirectAfter, type Answer } from '../../../testing/send';
import type { Report } from '../report';
import { faultIn, FIXES } from './faults';
import { asksForSignIn } from './routes';
import { CONNECTIONS, type SiteVisitor } from './site-visitor';

/** Each process reuses its check of a session for a second. */
const SIGN_OUT_SPREADS_MS = 1200;

async function signOut(member: SiteVisitor, cookie: string): Promise<Answer> {
  const step = { url: `${member.routes}/logout`, form: new URLSearchParams() };
  const answer = await member.ask(step, { cookie });
  // A proxy may add a slash by redirect.
  const url = `${step.url}/`;
  return redirectAfter(step, answer)?.url === url
    ? member.ask({ ...step, url }, { cookie })
    : answer;
}

export async function endsEverywhere(member: SiteVisitor, url: string): Promise<string> {
  const cookie = member.ourCookies();
  const answer = await signOut(member, cookie);
  if (answer.status !== 200) {
    throw faultIn(answer, 'The sign-out', 'Have each proxy and CDN pass on a POST to our routes.');
  }
  member.expectFormToWork(answer);
  await sleep(SIGN_OUT_SPREADS_MS);
  const answers = await member.askOften(url, cookie);
  const others = answers.filter((one) => !asksForSignIn(url, one));
  if (!others[0]) return `A copy of the cookie is refused on ${CONNECTIONS} new connections.`;
  const where = `For a copy of the signed-out cookie, on ${others.length} of ${CONNECTIONS} new connections, the page`;
  throw faultIn(others[0], where, `${FIXES.store} Let no cache keep guarded pages.`);
}

/** Whatever has failed, the test account is signed out at Luminate, and at each instance that is met. */
export async function leave(
  member: SiteVisitor,
  report: Report,
  isSignedOut: boolean,
): Promise<void> {
  const sessions = isSignedOut ? [] : [...member.sessions].slice(0, 4);
  member.grantMoreTime();
  const [, ...ends] = await Promise.allSettled([
    member.probe.logOut(report.verb),
    ...sessions.map(async (session) => {
      for (let count = 0; count < 3; count++) {
        if ((await signOut(member, session)).status !== 200) throw new Error('It was refused.');
      }
    }),
  ]);
  if (ends.every(({ status }) => status === 'fulfilled')) return;
  report.add(
    'page: clean-up',
    'warn',
    'The site did not take the sign-out of the test account.',
    'None needed: only the doctor had its cookie, and its session runs out by itself.',
  );
}
