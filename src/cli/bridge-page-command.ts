import { z } from 'zod';
import { bridgeHtml, placesFor, USUAL_BRIDGE_NAME } from '../browser/bridge-html';
import * as value from '../options/pasted-values';
import { pasteTask } from './paste-task';
import { NOT_SET, readFlag, readVariables } from './variables';

interface Flags {
  readonly envFile: string | undefined;
  readonly bridgePage: string | undefined;
  readonly routePrefix: string | undefined;
  readonly also: string[];
}

const variables = z.object({
  LUMINATE_URL: value.luminateUrl(NOT_SET),
  LUMINATE_BASE_URL: value.baseUrl(NOT_SET),
});

/** Only the page goes to standard output, so that it can be saved to a file. */
export function bridgePageCommand(flags: Flags): number {
  const name = readFlag('bridge-page', value.pageName, flags.bridgePage ?? USUAL_BRIDGE_NAME);
  const routePrefix = readFlag('route-prefix', value.routePrefix.optional(), flags.routePrefix);
  const otherSite = value.baseUrl('is empty', ': repeat --also for each one');
  const others = flags.also.map((url) => readFlag('also', otherSite, url));
  const { env } = readVariables(variables, flags.envFile);
  const urls = [...new Set([env.LUMINATE_BASE_URL, ...others])];
  const local = urls.filter((url) => value.isLoopback(new URL(url)));
  // The page's own links lead to the first site, which must be one that visitors can reach.
  const ordered = [...urls.filter((url) => !local.includes(url)), ...local];
  const places = placesFor(env.LUMINATE_URL, ordered, routePrefix);

  console.log(bridgeHtml(places));
  const advice = [
    `This page hands a visitor's identity proof to ${places.sites.map(({ routes }) => `${routes}/callback`).join(' and ')}.`,
    urls.length > 1 && 'Whoever runs one of those sites can sign in as its visitors at the others.',
    local.length === urls.length &&
      'Warning: it leads only to your own computer, so it will not work in production. Print it again with --also and your public address, as in --also https://members.example.org.',
    'Replacing a page drops the addresses that it had. Keep them with --also, or give this page a name of its own with --bridge-page.',
    `For your Luminate administrator: ${pasteTask('either', name)}`,
    `Then run luminate-sso doctor --bridge-page ${name}, and pass bridgePage: '${name}' to luminateSso().`,
  ];
  console.error(advice.filter(Boolean).join('\n'));
  return 0;
}
