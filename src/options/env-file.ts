import { readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { decodeText } from '../io/decode-text';

type Variables = Record<string, string | undefined>;

export interface EnvFile {
  /** The variables as the file's author meant them. */
  readonly meant: Variables;
  /** Why Node's `--env-file` loses or garbles some of ours, and what to do. It quotes no value. */
  readonly problem: string | undefined;
  /** Our variables whose value runs into a `#`, where Node and dotenv stop reading. */
  readonly cutShort: string[];
}

/** Reads a variable. Node's `--env-file` glues a byte-order mark or blank space to the next name. */
export function readVariable(env: Variables, name: string): string | undefined {
  return env[name] ?? Object.entries(env).find(([key]) => key.trim() === name)?.[1];
}

export function readEnvFile(path: string): EnvFile {
  const bytes = readFileSync(path);
  // The file is parsed line by line, because Node's parser can lose the variable after a line that
  // assigns nothing.
  const assignments = decodeText(bytes)
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter((line) => /^[^#=]+=/.test(line));
  const meant = Object.assign({}, ...assignments.map((line) => parseEnv(line))) as Variables;

  const byNode = parseEnv(bytes.toString()) as Variables;
  const lost = Object.keys(meant).filter(
    (name) =>
      /^LUMINATE_(?!TEST_)\w+$/.test(name) &&
      (readVariable(byNode, name)?.trim() ?? '') !== meant[name]?.trim(),
  );
  const problem =
    lost.length > 0
      ? `Node cannot read ${lost.join(', ')} from ${path}, ${causeIn(bytes)}.`
      : undefined;
  const cutShort = assignments.flatMap(
    (line) =>
      /^(?:export\s+)?(LUMINATE_\w+)\s*=(?:\s*(?!["'`\s])[^#]*[^\s#])?#/.exec(line)?.[1] ?? [],
  );
  return { meant, problem, cutShort };
}

export function explainCut(names: readonly string[]): string | undefined {
  if (names.length === 0) return undefined;
  return `A # cuts the value of ${names.join(' and ')} short, because it starts a comment. Put the whole value in single quotes.`;
}

/**
 * Looks for a fault in this process's settings file that explains why these variables were refused
 * at start-up.
 */
export function findEnvFileProblem(
  refused: readonly unknown[],
  isAnyMissing: boolean,
): string | undefined {
  const named = process.execArgv.flatMap((argument, index, all) => {
    const flag = /^--env-file(?:-if-exists)?(?:=(.*))?$/.exec(argument);
    return flag ? (flag[1] ?? all[index + 1] ?? []) : [];
  });
  for (const path of named.length > 0 ? named : ['.env']) {
    try {
      const { problem, cutShort } = readEnvFile(path);
      const cause =
        (isAnyMissing && problem) || explainCut(cutShort.filter((name) => refused.includes(name)));
      if (cause) return cause;
    } catch {
      // A file that is not there explains nothing.
    }
  }
  return undefined;
}

function causeIn(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 3);
  if (/^(fffe|feff)/.test(start)) {
    return 'because the file is UTF-16, as > writes it in Windows PowerShell. Save it as UTF-8';
  }
  if (start === 'efbbbf') {
    return 'because the file is UTF-8 with a byte-order mark (BOM). Save it as UTF-8 without one';
  }
  return 'as it is written. Save it as UTF-8, with one NAME=value on each line, no indentation and no stray text';
}
