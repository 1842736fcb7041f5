import { z } from 'zod';
import { LuminateSsoError } from '../errors';
import type { LuminateUser } from '../user';
import { parseDocument } from './document';
import {
  CallRefused,
  errorFromCode,
  NO_SUCH_RECORD,
  NoSuchRecord,
  NOT_LOGGED_IN,
} from './error-codes';
import type { Claim } from './proof';
import { flattenRecord, type LuminateRecord } from './record';
import type { Reply } from './transport';

/** Luminate writes an empty field as `null`, `{}` or `''`, or leaves it out. */
const empty = z.union([z.null(), z.literal(''), z.strictObject({})]).transform(() => undefined);
const maybe = <T extends z.ZodType>(schema: T) => z.union([empty, schema]).optional();

export const scalar = z.union([z.string(), z.int()]).transform((value) => String(value).trim());
const digits = scalar.pipe(z.string().regex(/^(0|[1-9]\d{0,18})$/));

const errorAnswer = z.object({ errorResponse: z.object({ code: digits }) });
const loginAnswer = z.object({ loginResponse: z.object({ cons_id: digits }) });
const proofAnswer = z.object({
  loginResponse: z.object({ cons_id: digits, timestamp: scalar, signature: scalar }),
});
const userAnswer = z.object({
  getConsResponse: maybe(z.looseObject({ cons_id: maybe(digits) })).unwrap(),
});

const group = z.object({ id: digits.transform(Number).pipe(z.int()) });
const groupList = maybe(z.object({ group: maybe(z.union([group, z.array(group)])) })).unwrap();
const groupsAnswer = z.union([
  z.object({ getConsGroupsResponse: groupList }).transform((a) => a.getConsGroupsResponse),
  z.object({ getConsGroupResponse: groupList }).transform((a) => a.getConsGroupResponse),
]);

/** The `cons_id` of whoever is logged in, or `undefined` if Luminate says that nobody is. */
export function readLogin(reply: Reply): string | undefined {
  const answer = open(reply);
  if (answer.code === NOT_LOGGED_IN) return undefined;
  const consId = expect(loginAnswer, answer).loginResponse.cons_id;
  return consId === '0' ? undefined : consId;
}

/** The identity proof in a plain `loginTest` answer, which is what the browser script hands over. */
export function readScriptClaim(reply: Reply): Claim {
  const { cons_id: consId, ...proof } = expect(proofAnswer, open(reply)).loginResponse;
  return { consId, ...proof, loginTestUrl: '' };
}

/** Every field of a `loginTest` answer, unchecked, as the bridge page reads it. */
export function readLoginFields(reply: Reply): Partial<Record<string, unknown>> {
  const answer = open(reply);
  if (answer.code !== undefined) return { code: answer.code };
  return expect(z.object({ loginResponse: z.looseObject({}) }), answer).loginResponse;
}

export function readRecord(
  reply: Reply,
  consId: string,
  fields?: readonly string[],
): LuminateRecord | undefined {
  const answer = open(reply);
  return answer.code === NO_SUCH_RECORD ? undefined : recordIn(answer, consId, fields);
}

export function readUser(reply: Reply, consId: string): LuminateUser {
  const record = readRecord(reply, consId);
  if (!record) throw new NoSuchRecord();
  const { 'name.first': firstName, 'name.last': lastName, 'email.primary_address': email } = record;
  return {
    consId,
    ...(firstName && { firstName }),
    ...(lastName && { lastName }),
    ...(email && { email }),
  };
}

function recordIn(answer: ParsedReply, consId: string, fields?: readonly string[]): LuminateRecord {
  const nested = expect(userAnswer, answer).getConsResponse ?? {};
  if ((nested.cons_id ?? consId) === consId) return flattenRecord(nested, fields);
  throw new LuminateSsoError('luminate_error', 'getUser answered about another person.');
}

export function readGroups(reply: Reply): string[] {
  const groups = [expect(groupsAnswer, open(reply))?.group ?? []].flat();
  return [...new Set(groups.map(({ id }) => id))].sort((a, b) => a - b).map(String);
}

interface ParsedReply {
  readonly status: number;
  readonly document: unknown;
  readonly code: string | undefined;
}

function open({ status, headers, body }: Reply): ParsedReply {
  // The body of a 5xx is ignored, so that an error page is never taken for an answer about the
  // visitor.
  const document = status < 500 ? parseDocument(body, String(headers['content-type'])) : undefined;
  return { status, document, code: errorAnswer.safeParse(document).data?.errorResponse.code };
}

function expect<T>(schema: z.ZodType<T>, { status, document, code }: ParsedReply): T {
  if (code !== undefined) throw errorFromCode(code);
  const result = schema.safeParse(document);
  if (result.success) return result.data;
  if (status === 400 || status === 414) {
    throw new CallRefused('luminate_error', `Luminate refused a call with HTTP ${status}.`);
  }
  throw new LuminateSsoError(
    'luminate_unavailable',
    `Luminate sent HTTP ${status} with no API answer in it. It may be down for maintenance, or luminateUrl is wrong.`,
  );
}

/** The error code in a reply, if it is an error answer. */
export function readErrorCode(reply: Reply): string | undefined {
  return open(reply).code;
}
