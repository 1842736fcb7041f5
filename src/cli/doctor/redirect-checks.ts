import type { DoctorInput } from './input';
import type { Probe, Verb } from './probe';
import { askSupport, type Report } from './report';

/** A name under `.invalid` belongs to nobody, and the probe never requests it. */
const STRANGER = 'https://stranger.invalid/collect';

/** Whether any web page can have Luminate send it the proof of whoever is visiting. */
export async function checkStrangers(
  input: DoctorInput,
  probe: Probe,
  verb: Verb,
  report: Report,
): Promise<void> {
  const name = 'proof to strangers';
  const unknown = 'Run the doctor again. Until then, assume that the site does redirect anywhere.';
  const landing = await report.attempt(name, 'warn', unknown, () =>
    probe.withRedirects(verb, 'loginTest', { callback: STRANGER }),
  );
  if (!landing) return;

  const { callbackQuery, reply } = landing;
  if (callbackQuery === undefined) {
    if (reply.status >= 500) report.add(name, 'warn', `It answered HTTP ${reply.status}.`, unknown);
    else report.add(name, 'pass', 'The site would not redirect to a host that it does not know.');
    return;
  }
  const hasProof = /&proof=[\da-f]{32}/i.test(callbackQuery);
  report.add(
    name,
    'warn',
    hasProof
      ? "The site redirects to any host, and put the test account's identity proof into that redirect. Another site that a logged-in visitor opens can get theirs, and sign in as them here."
      : 'The site redirects to any host. Another site that a logged-in visitor opens can probably get their identity proof or login_test_url, and sign in as them here.',
    {
      fix: 'No option mends this. Ask Blackbaud to limit redirects to your domains, keep replayWindowSeconds short, and do not guard payments or sensitive records with this sign-in alone.',
      task: askSupport(
        input,
        'the API redirects to any host. So any web site can learn who a logged-in supporter is, and sign in as them at our partner site. Please limit its redirects to our own domains.',
      ),
    },
  );
  report.caveats.push(
    `the site ${hasProof ? 'hands' : 'probably hands'} a visitor's proof to strangers`,
  );
}

/** An own login page needs these origins in its `form-action`. */
export function reportOtherOrigins(origins: ReadonlySet<string>, report: Report): void {
  if (origins.size === 0) return;
  report.add(
    'other host',
    'pass',
    `Luminate returns by way of ${[...origins].join(' and ')}. If you have a login page of your own with a CSP, add that to its form-action.`,
  );
}
