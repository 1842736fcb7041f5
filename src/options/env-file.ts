import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';

type Variables = Record<string, string | undefined>;

export const USUAL_CAUSES =
  'If you use a settings file, name it with --env-file, save it as UTF-8 and not as UTF-16, and put a value that has a # in single quotes.';

/** Reads a variable. Node's parser glues a byte-order mark, and any line after it, to the next name. */
export function readVariable(env: Variables, name: string): string | undefined {
  return (
    env[name] ??
    Object.entries(env).find(
      ([key]) =>
        key
          .split('\n')
          .at(-1)
          ?.trim()
          .replace(/^export /, '') === name,
    )?.[1]
  );
}

/** Reads a file as Node's `--env-file` does. */
export function readEnvFile(path: string): Variables {
  return parseEnv(readFileSync(path, 'utf8'));
}
