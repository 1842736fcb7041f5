import { asSsoError, type LuminateSsoError } from '../../errors';
import { LuminateClient } from '../../luminate/client';
import { API_PERMISSION, ErrorAnswer } from '../../luminate/error-codes';
import { USUAL_CAUSES } from '../../options/env-file';
import type { DoctorInput } from './input';
import { PATIENTLY } from './probe';
import { OPEN_API_SCREEN, type Fix, type Report } from './report';

const NAME = 'server api';
/** Luminate refuses a wrong account or address whoever the call is about. */
const ANYBODY = '1';

/** With no test account there is no record to read, and only a refusal can be found. */
export async function checkServerApi(
  input: DoctorInput,
  consId: string | undefined,
  report: Report,
): Promise<void> {
  const { serverApi } = input;
  if (!serverApi) {
    const advice = 'Set LUMINATE_SERVER_LOGIN_NAME and LUMINATE_SERVER_PASSWORD to check it.';
    if (consId) report.add(NAME, 'skip', advice);
    return;
  }
  try {
    const client = new LuminateClient(input, PATIENTLY);
    if (!consId) {
      await client.fetchRecord(ANYBODY, serverApi, ['cons_id']);
      return;
    }
    const { groups } = await client.fetchProfile(consId, serverApi);
    report.add(NAME, 'pass', `Reads the test account, whose group ids are [${String(groups)}].`);
  } catch (thrown) {
    const error = asSsoError(thrown);
    const fix = fixForRefusal(error);
    if (!fix && !consId) return;
    report.add(NAME, 'warn', error.message, fix ?? 'Run the doctor again later.');
    report.caveats.push('names, records and group guards will not until the server API answers');
  }
}

function fixForRefusal(error: LuminateSsoError): Fix | undefined {
  const screen = `${OPEN_API_SCREEN} > Edit server API configuration`;
  switch (error instanceof ErrorAnswer && error.luminateCode) {
    case '3':
      return {
        fix: `Check LUMINATE_SERVER_LOGIN_NAME and LUMINATE_SERVER_PASSWORD. They must be those of an API administrator account with the permission ${API_PERMISSION}. ${USUAL_CAUSES}`,
        task: `Under ${screen}, add an API administrator account or reset its password, see that it has the permission ${API_PERMISSION}, and give it to your developer. Do not use a member of staff's own account: putting that into the API group locks them out.`,
      };
    case '4':
      return {
        fix: "This machine is not on the allow-list. Send the administrator your server's public IP address with the task below, and this machine's too if it is another.",
        task: `Under ${screen}, add each IP address that your developer sends with this list to the allow-list. The partner site cannot read supporters' names or groups without that.`,
      };
    default:
      return undefined;
  }
}
