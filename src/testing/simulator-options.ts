import { z } from 'zod';
import { oneOf, optionsObject, wholeNumber } from '../options/check';
import { baseUrl, numericId, pageName, routePrefix } from '../options/pasted-values';
import { DEMO_PEOPLE, type SimulatedPerson } from './people';
import type { SimulatorSwitches } from './switches';

/** Options of `startSimulator`: the site's accounts and address, and any switch. */
export interface SimulatorOptions extends Partial<SimulatorSwitches> {
  /** Default: two demo accounts, `1001` and `1002`. */
  people?: readonly SimulatedPerson[] | undefined;
  /** The HTML of PageBuilder pages, by name. Default: none. */
  pages?: Record<string, string> | undefined;
  /** Default: a fixed value. */
  apiKey?: string | undefined;
  /** Default: a fixed value. */
  apiSecret?: string | undefined;
  /** Default: any free port. */
  port?: number | undefined;
  /** The address to listen on. Default `'127.0.0.1'`. Its passwords are public, so keep it private. */
  host?: string | undefined;
  /** The host name in its URLs. Default `'127.0.0.1'`. */
  hostname?: string | undefined;
  /** Serve HTTPS with this PEM key and certificate. */
  tls?: { key: string; cert: string } | undefined;
}

const text = z.string('must be a string');
const pem = text.includes('-----BEGIN', "must be the PEM text itself, and not a file's name");
const flag = z.boolean('must be true or false');

const switches = {
  signatureAlgorithm: oneOf('md5', 'sha1'),
  hashIncludesParameterName: flag,
  signsRedirects: flag,
  refusedVerb: oneOf('none', 'GET', 'POST', 'every-GET'),
  clockOffsetSeconds: wholeNumber(-10_000_000, 10_000_000),
  unfilledPlaceholders: oneOf('none', 'proof', 'all'),
  unfilledAs: oneOf('empty', 'typed'),
  extraRedirect: flag,
  anonymousAs: oneOf('code-204', 'cons-id-0'),
  loginTestUrlCarries: oneOf('jsessionid', 'parameter', 'nonce', 'nothing'),
  answerFormat: oneOf('as-asked', 'xml', 'json-with-stray-characters'),
  encoding: oneOf('utf-8', 'utf-8-bom', 'iso-8859-1'),
  outage: oneOf('none', 'maintenance-page', 'internal-error', 'hang'),
  allowedOrigins: z.array(text, 'must be a list of origins'),
  serverIsAllowListed: flag,
  cookieSameSite: oneOf('None', 'Lax'),
  returnsViaOtherHost: flag,
  refusedLoginCode: wholeNumber(1, 999_999),
  logout: oneOf('works', 'error', 'http-405', 'keeps-remember-me'),
  tokenRequiredFor: z.array(numericId, 'must be a list of cons_ids'),
  dropsReusedConnections: flag,
  compresses: flag,
  registrationLogsIn: flag,
  redirectOrigins: z.array(text, 'must be a list of origins'),
  wrapsPastedPages: flag,
  pagesViaOtherHost: flag,
  missingPageStatus: wholeNumber(200, 599),
  loginChangesSessionId: flag,
} satisfies Record<keyof SimulatorSwitches, z.ZodType>;

const person = optionsObject({
  consId: numericId.refine((id) => id !== '0', 'must not be 0, which means anonymous'),
  userName: text.optional(),
  password: text.optional(),
  firstName: text.optional(),
  lastName: text.optional(),
  email: text.optional(),
  groups: z.array(numericId, 'must be a list of group ids').optional(),
  record: z
    .record(
      z.string().regex(/^[a-z]\w*(\.[a-z]\w*)*$/i),
      text.nullable(),
      "must have Luminate's field names as its keys",
    )
    .optional(),
});

export const switchesSchema = optionsObject(switches).partial();

export const bridgePageSchema = optionsObject({
  name: pageName,
  baseUrl: baseUrl('is missing'),
  routePrefix: routePrefix.optional(),
});

export const simulatorSchema = optionsObject({
  ...switchesSchema.shape,
  people: z
    .array(person, 'must be a list of people')
    .prefault(() => DEMO_PEOPLE.map((demo) => ({ ...demo, groups: demo.groups?.slice() }))),
  pages: z.record(z.string(), text, 'must hold the HTML of each page, by its name').prefault({}),
  apiKey: text.default('simulator-api-key'),
  apiSecret: text.default('simulator-secret-not-for-a-real-site'),
  port: wholeNumber(0, 65_535).default(0),
  host: text.min(1, 'is empty').default('127.0.0.1'),
  hostname: text.default('127.0.0.1'),
  tls: optionsObject({ key: pem, cert: pem }).optional(),
});
