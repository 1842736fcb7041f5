// The commands read the same variables as the app, from the environment or from a file.
import type { z } from 'zod';
import { readEnvFile, readVariable, USUAL_CAUSES } from '../options/env-file';
import { readNamedFile } from './read-file';
import { UsageError } from './usage-error';

export const NOT_SET = 'is not set';

/** A value in the file wins over the same variable in the environment. */
export function readVariables<Schema extends z.ZodObject>(
  schema: Schema,
  envFile: string | undefined,
) {
  const file = envFile === undefined ? {} : readNamedFile(envFile, readEnvFile);
  const given = Object.keys(schema.shape).map((name) => {
    const text = readVariable(file, name) ?? readVariable(process.env, name);
    return [name, text?.trim() ? text : undefined] as const;
  });
  const wrongUse = (...lines: string[]) => new UsageError([...lines, USUAL_CAUSES].join('\n'));
  const { data: env, error } = schema.safeParse(Object.fromEntries(given));
  if (error) {
    throw wrongUse(...error.issues.map(({ path, message }) => `${path.join()} ${message}.`));
  }
  return { env, file, wrongUse };
}

export function readFlag<Value>(name: string, schema: z.ZodType<Value>, given: unknown): Value {
  const { data, error } = schema.safeParse(given);
  if (error) throw new UsageError(`--${name} ${error.issues[0]?.message ?? 'is wrong'}.`);
  return data;
}
