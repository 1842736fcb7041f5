import { USUAL_BRIDGE_NAME } from '../../browser/bridge-html';
import { checkAccount } from './account-checks';
import { checkCookies } from './cookie-check';
import { readInput, type DoctorFlags, type DoctorInput } from './input';
import { checkLogout } from './logout-checks';
import { checkPage } from './page/checks';
import { Probe } from './probe';
import { checkStrangers, reportOtherOrigins } from './redirect-checks';
import { Report, type BridgeNeed } from './report';
import { checkServerApi } from './server-api-check';
import { checkSettings } from './settings-checks';
import { checkSite } from './site-checks';

const TEST_ACCOUNT_FIX = {
  fix: 'Get a test account, and set LUMINATE_TEST_USER_NAME and LUMINATE_TEST_PASSWORD.',
  task: 'Create an ordinary supporter account for testing, and give its user name and password to your developer. Only a login can show that sign-in works.',
  need: 'first',
} as const;

const PASSWORDLESS_TASK =
  'Under Setup > Database Configuration, see which fields are ticked "Use for Authentication", and tell your developer. Anybody who knows those fields of a record can log in as that supporter through authenticateUser, with no password, and so sign in to the partner site. Fields that are not secret should be unticked, but first ask whoever runs your other integrations, which may need them.';

export async function doctorCommand(flags: DoctorFlags): Promise<number> {
  const input = await readInput(flags, !flags.json && process.stdin.isTTY && process.stderr.isTTY);
  const direct = await examine(input);
  // Every check is made again as the bridge page would have it, so that the first report has all
  // the tasks that would otherwise turn up only after the page was pasted.
  const report = direct.bridgeNeed
    ? await examine({ ...input, bridgePage: USUAL_BRIDGE_NAME }, direct.bridgeNeed)
    : direct;
  if (direct.ok) report.usageMeanwhile = direct.usage;
  const { page, baseUrl } = input;
  if (page && baseUrl) await checkPage({ ...input, page, baseUrl }, report);

  console.log(flags.json ? JSON.stringify(report, null, 2) : report.toString());
  return report.ok ? 0 : 1;
}

async function examine(input: DoctorInput, bridgeNeed?: BridgeNeed): Promise<Report> {
  const { account } = input;
  const report = new Report();
  const probe = new Probe(input);

  checkSettings(input, report);
  const site = await checkSite(input, probe, report, bridgeNeed);
  const { verbs = [], isSound = false } = site ?? {};
  const [verb] = verbs;
  let consId;
  if (verb && isSound && account) {
    consId = await checkAccount({ ...input, account }, probe, verb, report);
  } else {
    report.add(
      'test account',
      'skip',
      'The identity proof, login_test_url, reading a record and the logout were not checked.',
      account ? 'Mend the failures above first.' : TEST_ACCOUNT_FIX,
    );
  }
  const isCookieWithheld = consId !== undefined && checkCookies(input, probe, verbs, report);
  // A report that is about to be made again does not send the API account's password twice.
  if (site && !report.bridgeNeed) await checkServerApi(input, consId, report);
  if (verb) await checkStrangers(input, probe, verb, report);
  if (consId) await checkLogout(input, probe, report, isCookieWithheld);

  // `serverApi` is listed even if its check has failed, since without the option a group guard
  // throws at start-up.
  if (input.serverApi) report.options.serverApi = true;
  if (input.routePrefix !== '/auth') report.options.routePrefix = input.routePrefix;
  if (input.replayWindowSeconds) report.options.replayWindowSeconds = input.replayWindowSeconds;
  reportOtherOrigins(probe.otherOrigins, report);
  // A sound site has no list of tasks, and a script may rely on that.
  if (verb && report.administrator) report.addTask(PASSWORDLESS_TASK);
  return report;
}
