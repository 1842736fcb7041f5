import { z } from 'zod';
import { LuminateSsoError } from '../errors';

/** An object whose unknown keys are refused, with the key that was probably meant. */
export function optionsObject<Shape extends z.ZodRawShape>(shape: Shape) {
  const known = Object.keys(shape);
  const simplify = (name: string) => name.toLowerCase().replace(/[^a-z]/g, '');
  const explain = (key: string) => {
    const meant = known.find((name) => simplify(name) === simplify(key));
    const fix = meant ? `did you mean "${meant}"?` : `choose from ${known.join(', ')}`;
    return `has no option "${key}": ${fix}`;
  };
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map(explain).join('; ')
        : `must be an object, with any of ${known.join(', ')}`,
  });
}

export function wholeNumber(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.int(error).min(min, error).max(max, error);
}

export function oneOf<const Values extends readonly string[]>(...values: Values) {
  return z.enum(values, `must be ${values.map((value) => `'${value}'`).join(' or ')}`);
}

export function aFunction<T>() {
  return z.custom<T>((value) => typeof value === 'function', 'must be a function');
}

export function withMethods<T>(methods: string[], error: string) {
  const has = (value: unknown, name: string) =>
    typeof (Object(value) as Record<string, unknown>)[name] === 'function';
  return z.custom<T>((value) => methods.every((name) => has(value, name)), error);
}

export interface Problem {
  /** Its path, such as `session.idleSeconds`. */
  readonly option: string;
  readonly fault: string;
}

export class WrongOptions extends LuminateSsoError {
  readonly problems: readonly Problem[];

  constructor(factory: string, problems: readonly Problem[], explanation?: string) {
    const lines = new Set(problems.map(({ option, fault }) => `  - ${option} ${fault}`));
    const message = [`Wrong options for ${factory}():`, ...lines, explanation ?? []].flat();
    super('invalid_options', message.join('\n'));
    this.problems = problems;
  }
}

/** Throws one error that names every wrong option and its fix. Values are never quoted. */
export function checkOptions<T>(factory: string, schema: z.ZodType<T>, options: unknown): T {
  if (isRequest(options)) {
    throw new LuminateSsoError(
      'invalid_options',
      `${factory} was used as middleware without being called. Write ${factory}() instead.`,
    );
  }
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => ({
    option: path.filter((part) => typeof part === 'string').join('.') || 'the argument',
    fault: message,
  }));
  throw new WrongOptions(factory, problems);
}

function isRequest(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'headers' in value && 'socket' in value;
}
