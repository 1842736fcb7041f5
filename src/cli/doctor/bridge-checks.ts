// The bridge page is the way in that needs only what Blackbaud documents.
import { z } from 'zod';
import { placesFor, USUAL_BRIDGE_NAME } from '../../browser/bridge-html';
import { BRIDGE } from '../../browser/built';
import { asSsoError } from '../../errors';
import { readScriptClaim } from '../../luminate/answers';
import { verifyProof } from '../../luminate/proof';
import { apiCall, AS_JSON, throughBridge } from '../../luminate/requests';
import type { DoctorInput } from './input';
import type { Probe } from './probe';
import type { Fix, Report } from './report';

const NAME = 'bridge page';

/** A browser runs no script that is inside one of these, or that has another type or a source. */
const NEVER_RUN =
  /<!--.*?-->|<(noscript|template|textarea)\b.*?<\/\1|<script\b[^>]*\s(src=|type=(?!["']?(text\/javascript|module)))/gis;

const printedPlaces = z.object({
  api: z.string(),
  sites: z.array(
    z
      .object({ home: z.string(), routes: z.string() })
      .refine(({ home, routes }) => home.endsWith('/') && routes.startsWith(home)),
  ),
});

export function pasteTask(name: string): string {
  return (
    `Under Content > PageBuilder, make a page named ${name}, which the partner site needs to sign supporters in. ` +
    'Paste the HTML from your developer, unchanged, into an HTML Content component with the visual editor off. ' +
    'Publish it for everybody to see, and give it a Security Category that keeps other staff from editing it.'
  );
}

export const USE_BRIDGE = {
  fix:
    'Use the bridge page: print it with luminate-sso bridge-page, have it pasted, and run the doctor ' +
    `with --bridge-page ${USUAL_BRIDGE_NAME}. See docs/setup.md#the-bridge-page.`,
  task: pasteTask(USUAL_BRIDGE_NAME),
};

/** Makes the bridge page the report's advice, and gives the fix for the check that has failed. */
export function adviseBridge(report: Report): Fix {
  report.needsBridge = true;
  report.options.bridgePage = USUAL_BRIDGE_NAME;
  return { ...USE_BRIDGE, fix: `No option is enough by itself on this site. ${USE_BRIDGE.fix}` };
}

/** Whether `loginTest`, asked as the page asks it, gives the test account a proof that verifies. */
export async function bridgeGetsProof(input: DoctorInput, probe: Probe): Promise<boolean> {
  try {
    const { reply } = await probe.visit('POST', apiCall(input, 'loginTest', AS_JSON));
    verifyProof(readScriptClaim(reply), input);
    return true;
  } catch (error) {
    asSsoError(error);
    return false;
  }
}

/** Fetches the page as an anonymous visitor would, and compares it with what the command prints. */
export async function checkBridgePage(
  input: DoctorInput,
  name: string,
  probe: Probe,
  report: Report,
): Promise<void> {
  report.options.bridgePage = name;
  const paste = {
    fix: 'Print the page with luminate-sso bridge-page, and have it pasted as it is.',
    task: pasteTask(name),
  };
  const fail = (detail: string) => report.add(NAME, 'fail', detail, paste);
  const landing = await report.attempt(NAME, 'fail', paste, () =>
    probe.visit('GET', throughBridge(input, name)),
  );
  if (!landing) return;

  const { status, body } = landing.reply;
  const page = body.toString('latin1');
  if (status >= 500) {
    return report.add(
      NAME,
      'fail',
      `Luminate answered HTTP ${status}.`,
      'Run the doctor again later.',
    );
  }
  if (status !== 200 || !/express-luminate-sso|const\s+config/.test(page)) {
    return fail(`The page ${name} is missing, is not published, or holds something else.`);
  }
  const places = placesIn(page);
  if (!places) return fail(`The page ${name} was changed, probably by the editor.`);

  const { luminateUrl, baseUrl, routePrefix } = input;
  const wanted = placesFor(luminateUrl, baseUrl ? [baseUrl] : [], routePrefix);
  const callbacks = places.sites.map(({ routes }) => `${routes}/callback`);
  const missed = wanted.sites.find(({ routes }) => !callbacks.includes(`${routes}/callback`));
  if (places.api !== wanted.api) return fail(`It calls another address: ${places.api}.`);
  if (missed) {
    return fail(
      `It leads to another address: ${callbacks.join(' and ')}, and not ${missed.routes}/callback.`,
    );
  }
  const detail = `Its script is as printed, and leads to ${callbacks.join(' and ')}.`;
  if (callbacks.length === wanted.sites.length) return report.add(NAME, 'pass', detail);
  report.add(
    NAME,
    'warn',
    detail,
    "Check that each address is yours, since it gets visitors' identity proofs.",
  );
}

/** The addresses in the page, if its code is exactly what the command prints. */
function placesIn(page: string): z.output<typeof printedPlaces> | undefined {
  // An editor may wrap a script in comments that change nothing.
  const bare = page
    .replace(/\/\/\s*<!\[CDATA\[\s*\n|\n\s*\/\/\s*\]\]>/g, '')
    .replace(NEVER_RUN, '');
  const [, config = '', code] =
    /<script\b[^>]*>\s*\{const config=(\{.*?\});(.*?)\}\s*<\/script/s.exec(bare) ?? [];
  try {
    return code === BRIDGE ? printedPlaces.parse(JSON.parse(config)) : undefined;
  } catch {
    return undefined;
  }
}
