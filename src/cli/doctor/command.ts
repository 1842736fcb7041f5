import { checkAccount } from './account-checks';
import { readInput, type DoctorFlags } from './input';
import { Probe } from './probe';
import { checkStrangers, reportOtherOrigins } from './redirect-checks';
import { Report } from './report';
import { checkSettings } from './settings-checks';
import { checkSite } from './site-checks';

const TEST_ACCOUNT_FIX = {
  fix: 'Get a test account, and set LUMINATE_TEST_USER_NAME and LUMINATE_TEST_PASSWORD.',
  task: 'Create an ordinary supporter account for testing, and give its user name and password to your developer. Only a login can show that sign-in works.',
  need: 'first',
} as const;

const PASSWORDLESS_TASK =
  'Under Setup > Database Configuration, see which fields are ticked "Use for Authentication". Anybody who knows those fields of a record can log in as that supporter through authenticateUser, with no password, and so sign in to the partner site. Untick any that are not secret, unless something else needs them.';

export async function doctorCommand(flags: DoctorFlags): Promise<number> {
  const input = await readInput(flags, !flags.json && process.stdin.isTTY && process.stderr.isTTY);
  const report = new Report();
  const probe = new Probe(input);

  checkSettings(input, report);
  const verbs = await checkSite(input, probe, report);
  if (verbs && input.account) {
    await checkAccount({ ...input, account: input.account }, probe, verbs, report);
  } else {
    if (verbs) await checkStrangers(input, probe, verbs[0], report);
    report.add(
      'test account',
      'skip',
      'The identity proof, login_test_url, the server API and the logout were not checked.',
      input.account ? 'Mend the failures above first.' : TEST_ACCOUNT_FIX,
    );
  }
  // `serverApi` is listed even if its check has failed, since without the option a group guard
  // throws at start-up.
  if (input.serverApi) report.options.serverApi = true;
  if (input.routePrefix !== '/auth') report.options.routePrefix = input.routePrefix;
  if (input.replayWindowSeconds) report.options.replayWindowSeconds = input.replayWindowSeconds;
  reportOtherOrigins(probe.otherOrigins, report);
  // A sound site has no list of tasks, and a script may rely on that.
  if (verbs && report.administrator) report.addTask(PASSWORDLESS_TASK);

  console.log(flags.json ? JSON.stringify(report, null, 2) : report.toString());
  return report.ok ? 0 : 1;
}
