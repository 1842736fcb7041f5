import { checkAccount } from './account-checks';
import { readInput } from './input';
import { Report } from './report';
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

  const verbs = await checkSite(input, report);
  if (verbs && input.account) {
    await checkAccount(input, input.account, verbs, report);
  } else {
    const reason = input.account
      ? 'Mend the failures above first.'
      : 'Set LUMINATE_TEST_USER_NAME and LUMINATE_TEST_PASSWORD to do so.';
    report.add(
      'test account',
      'skip',
      `The identity proof, login_test_url and the server API were not checked. ${reason}`,
    );
  }

  console.log(flags.json ? JSON.stringify(report, null, 2) : report.toString());
  return report.ok ? 0 : 1;
}
