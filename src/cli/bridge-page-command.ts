import { z } from 'zod';
import { bridgeHtml, placesFor, USUAL_BRIDGE_NAME } from '../browser/bridge-html';
import * as value from '../options/pasted-values';
import { pasteTask } from './doctor/bridge-checks';
import { NOT_SET, readFlag, readVariables } from './variables';

interface Flags {
  readonly envFile: string | undefined;
  readonly routePrefix: string | undefined;
  readonly also: string[];
}

const variables = z.object({
  LUMINATE_URL: value.luminateUrl(NOT_SET),
  LUMINATE_BASE_URL: value.baseUrl(NOT_SET),
});

/** Only the page goes to standard output, so that it can be saved to a file. */
export function bridgePageCommand(flags: Flags): number {
  const routePrefix = readFlag('route-prefix', value.routePrefix.optional(), flags.routePrefix);
  const others = flags.also.map((url) => readFlag('also', value.baseUrl('is empty'), url));
  const { env } = readVariables(variables, flags.envFile);
  const places = placesFor(
    env.LUMINATE_URL,
    [...new Set([env.LUMINATE_BASE_URL, ...others])],
    routePrefix,
  );

  console.log(bridgeHtml(places));
  const advice = [
    `This page hands a visitor's identity proof to ${places.sites.map(({ routes }) => `${routes}/callback`).join(' and ')}.`,
    ...(places.sites.length > 1
      ? ['Whoever runs one of those sites can sign in as its visitors at the others.']
      : []),
    `For your Luminate administrator: ${pasteTask(USUAL_BRIDGE_NAME)}`,
    `Then run luminate-sso doctor --bridge-page ${USUAL_BRIDGE_NAME}, and pass bridgePage: '${USUAL_BRIDGE_NAME}' to luminateSso().`,
  ];
  console.error(advice.join('\n'));
  return 0;
}
