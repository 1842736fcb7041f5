// Checks the bridge page: the PageBuilder page whose script asks Luminate who is logged in. A site
// needs it if Luminate leaves the proof out of redirects, or its cookie off our calls.
import { z } from 'zod';
import { placesFor } from '../../browser/bridge-html';
import { BRIDGE } from '../../browser/built';
import { asSsoError } from '../../errors';
import { readScriptClaim } from '../../luminate/answers';
import { readPastedPage } from '../../luminate/pasted-page';
import { verifyProof } from '../../luminate/proof';
import * as value from '../../options/pasted-values';
import { pasteTask } from '../paste-task';
import type { DoctorInput } from './input';
import type { PageLanding, Probe } from './probe';
import type { BridgeNeed, Fix, Report } from './report';

const NAME = 'bridge page';

/** The addresses go into the report, so only those that the command could have printed are read. */
const printedPlaces = z.object({
  api: z.string().regex(/^[!-~]+$/),
  sites: z.array(
    z.object({ home: z.string(), routes: z.string() }).refine(({ home, routes }) => {
      const base = value.baseUrl('').safeParse(routes).data;
      return base === routes && home.endsWith('/') && routes.startsWith(home);
    }),
  ),
});

type Sites = z.output<typeof printedPlaces>['sites'];

interface Fault {
  readonly detail: string;
  readonly fix: Fix;
  readonly mayWork?: boolean;
}

/** Whether `loginTest`, asked as the page asks it, gives the test account a proof that verifies. */
export async function bridgeGetsProof(input: DoctorInput, probe: Probe): Promise<boolean> {
  try {
    verifyProof(readScriptClaim(await probe.askAsBridge()), input);
    return true;
  } catch (error) {
    asSsoError(error);
    return false;
  }
}

/**
 * Fetches the page as an anonymous visitor would. `need` is given if the doctor was told of no page,
 * and has found that the site needs one. A fault is then reported under the check that found that.
 */
export async function checkBridgePage(
  input: DoctorInput & { bridgePage: string },
  probe: Probe,
  report: Report,
  need: BridgeNeed | undefined,
): Promise<void> {
  report.options.bridgePage = input.bridgePage;
  const found = await probe.openBridgePage(input.bridgePage).then(
    (landing) => examinePage(input, landing),
    (error: unknown): Fault => ({
      detail: asSsoError(error).message,
      fix: pasteFix(input, 'either'),
    }),
  );
  if (Array.isArray(found)) return passPage(input, found, report);
  if (found.mayWork) return report.add(NAME, 'warn', found.detail, found.fix);
  if (!need) return report.add(NAME, 'fail', found.detail, found.fix);
  report.awaitsBridgePage = true;
  const detail = `${need.detail} No option is enough by itself, so this site needs the bridge page. ${found.detail}`;
  report.add(need.check, need.status, detail, found.fix);
}

/** The sites that a sound page leads to, or what is wrong with it. */
function examinePage(
  input: DoctorInput & { bridgePage: string },
  { reply, isIntact }: PageLanding,
): Sites | Fault {
  const { luminateUrl, baseUrl, routePrefix, bridgePage: name } = input;
  if (reply.status >= 500) {
    return {
      detail: `Luminate answered HTTP ${reply.status}.`,
      fix: 'Run the doctor again later.',
    };
  }
  const page = readPastedPage(reply);
  if (!page) {
    const detail = `The page ${name} is missing, is not published, or holds something else.`;
    return { detail, fix: pasteFix(input, 'make') };
  }
  if (!isIntact) {
    return {
      detail: `Luminate serves the page ${name} from another host, or drops the query of a link to it.`,
      fix: "Check that LUMINATE_URL names the site's secure host. If it does, ask Blackbaud support why the page is redirected.",
    };
  }

  const places = readPlaces(page.config);
  const replace = (detail: string) => ({ detail, fix: pasteFix(input, 'replace', places?.sites) });
  const changed = `The page ${name} was changed, probably by the editor.`;
  if (!places) {
    return replace(
      `${changed} Its addresses cannot be read, so add each other site that uses it with --also.`,
    );
  }
  const wanted = placesFor(luminateUrl, baseUrl ? [baseUrl] : [], routePrefix);
  if (places.api !== wanted.api) {
    const detail = `It calls another address: ${places.api}.`;
    if (places.sites.every(({ routes }) => routes === wanted.sites[0]?.routes)) {
      return replace(detail);
    }
    // One page calls one address, so a new one would break the sites that it serves now.
    return {
      detail: `${detail} Other sites use it, so give LUMINATE_URL the address that they have, or make a page of your own.`,
      fix: pasteFix({ ...input, bridgePage: `${name}_2` }, 'either'),
    };
  }
  if (!page.isReleased && page.script !== BRIDGE) return replace(changed);
  const missed = wanted.sites.find(({ routes }) =>
    places.sites.every((site) => site.routes !== routes),
  );
  if (missed) {
    return replace(
      `It leads to another address: ${callbacksOf(places.sites)}, and not ${callbacksOf([missed])}.`,
    );
  }
  if (!page.needsBody) return places.sites;
  const detail = `The page ${name} was printed by 0.4.0, and stays blank whenever Luminate serves it with no body. Paste the new one.`;
  return { ...replace(detail), mayWork: /<body\b.*const config=/is.test(reply.body.toString()) };
}

function passPage({ baseUrl }: DoctorInput, sites: Sites, report: Report): void {
  report.hasPassedBridgePage = true;
  const detail = `Its script is as printed, and leads to ${callbacksOf(sites)}. The doctor runs no script, so one sign-in in a real browser is still needed.`;
  if (baseUrl && sites.length === 1) return report.add(NAME, 'pass', detail);
  report.add(
    NAME,
    'warn',
    detail,
    "Check that each address is yours, since it gets visitors' identity proofs.",
  );
}

/** The command keeps the addresses that the page has now, so that no other site loses its sign-in. */
function pasteFix(
  { envFile, baseUrl, routePrefix, bridgePage }: DoctorInput & { bridgePage: string },
  step: Parameters<typeof pasteTask>[0],
  sites: Sites = [],
): Fix {
  const others = sites
    .map(({ home, routes }) =>
      routes === home + routePrefix.slice(1) ? home.slice(0, -1) : `${routes}/callback`,
    )
    .filter((url) => url !== baseUrl);
  const flags = [
    ...(envFile ? ['--env-file', envFile] : []),
    ...['--bridge-page', bridgePage],
    ...(routePrefix === '/auth' ? [] : ['--route-prefix', routePrefix]),
  ];
  const command = (...words: string[]) =>
    `"npx luminate-sso ${words.map(quotedForShell).join(' ')}`;
  const isLocal = [baseUrl ?? [], others].flat().every((url) => value.isLoopback(new URL(url)));
  const sentences = [
    `Print the page with ${command('bridge-page', ...flags, ...others.flatMap((url) => ['--also', url]))} > bridge-page.txt", and send that file with the task below.`,
    others.length > 0 &&
      'The command keeps the addresses that the page has now: leave out any that is not yours.',
    isLocal && 'Add --also and your public address, or the page will not work in production.',
    `Once it is pasted, run the doctor with --bridge-page ${bridgePage}.`,
  ];
  return {
    fix: sentences.filter(Boolean).join(' '),
    task: pasteTask(step, bridgePage),
    need: 'fail',
  };
}

function quotedForShell(word: string): string {
  return /^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function callbacksOf(sites: Readonly<Sites>): string {
  return sites.map(({ routes }) => `${routes}/callback`).join(' and ');
}

function readPlaces(config: string): z.output<typeof printedPlaces> | undefined {
  try {
    return printedPlaces.parse(JSON.parse(config));
  } catch {
    return undefined;
  }
}
