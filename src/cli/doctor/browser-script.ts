// The way in for a site whose redirects carry no identity. It is the one that Blackbaud documents in full.
import { asSsoError } from '../../errors';
import { readScriptClaim } from '../../luminate/answers';
import { verifyProof } from '../../luminate/proof';
import { apiCall, AS_JSON } from '../../luminate/requests';
import type { DoctorInput } from './input';
import type { Probe } from './probe';
import { OPEN_API_SCREEN, type Fix, type Report } from './report';

export const TRUST_WARNING = `"Trust" lets every script on the domain read and change a visitor's record.`;

export function listsTask({ baseUrl }: DoctorInput): string {
  const origin = baseUrl ? new URL(baseUrl).origin : "the partner site's domain";
  return `add ${origin} to the JavaScript lists "allow" and "trust", under ${OPEN_API_SCREEN}. ${TRUST_WARNING}`;
}

/** Whether `loginTest`, asked as the script asks it, gives the test account a proof that verifies. */
export async function scriptGetsProof(input: DoctorInput, probe: Probe): Promise<boolean> {
  try {
    const { reply } = await probe.visit('POST', apiCall(input, 'loginTest', AS_JSON));
    verifyProof(readScriptClaim(reply), input);
    return true;
  } catch (error) {
    asSsoError(error);
    return false;
  }
}

/** Makes the script the report's advice, and gives the fix for the check that has failed. */
export function adviseScript(input: DoctorInput, report: Report): Fix {
  report.needsScript = true;
  const fix =
    'No option is enough on this site. Sign visitors in with the browser script, luminateSso.check(), ' +
    'as docs/recipes.md#when-no-redirect-carries-an-identity shows. It needs your domain on the ' +
    'JavaScript lists "allow" and "trust". For browsers that block third-party cookies, your site ' +
    'and Luminate must also share one registrable domain, such as example.org.';
  if (report.hasPassed('cors')) return fix;
  return { fix, task: `The partner site must sign in by script, so ${listsTask(input)}` };
}
