import { checkAccount } from './account-checks';
import { readInput } from './input';
import { Probe } from './probe';
import { checkStrangers, reportOtherOrigins } from './redirect-checks';
import { Report } from './report';
import { checkSettings } from './settings-checks';
import { checkSite } from './site-checks';

export async function doctorCommand(flags: {
  envFile: string | undefined;
  json: boolean;
}): Promise<number> {
  const input = await readInput(
    flags.envFile,
    !flags.json && process.stdin.isTTY && process.stderr.isTTY,
  );
  const report = new Report();
  const probe = new Probe(input);

  checkSettings(input, report);
  const verbs = await checkSite(input, probe, report);
  if (verbs && input.account) {
    await checkAccount({ ...input, account: input.account }, probe, verbs, report);
  } else {
    if (verbs) await checkStrangers(probe, verbs[0], report);
    const reason = input.account
      ? 'Mend the failures above first.'
      : 'Set LUMINATE_TEST_USER_NAME and LUMINATE_TEST_PASSWORD to do so.';
    report.add(
      'test account',
      'skip',
      `The identity proof, login_test_url and the server API were not checked. ${reason}`,
    );
  }
  // Whatever its check has shown: without the option, a group guard throws at start-up.
  if (input.serverApi) report.options.serverApi = true;
  reportOtherOrigins(probe.otherOrigins, report);

  console.log(flags.json ? JSON.stringify(report, null, 2) : report.toString());
  return report.ok ? 0 : 1;
}
