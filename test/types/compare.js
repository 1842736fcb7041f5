// Compiles, against one build's types, programs that were written against an earlier build's.
const { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');

const ENTRIES = ['index', 'testing/index', 'browser/types'];
const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  types: ['node'],
  skipLibCheck: true,
  noEmit: true,
};

/**
 * An optional property or a parameter that has gone makes no assignment fail, so their names are
 * compared too. A parameter's name is its position.
 */
const HELPERS = `
declare function given<T>(): T;
type PositionsIn<T> = T extends ((...args: infer Args) => unknown) | (new (...args: infer Args) => unknown) ? keyof Args & \`\${number}\` : never;
type NamesIn<T, Depth extends 0[] = []> = Depth['length'] extends 4 ? never
  : T extends readonly unknown[] | string ? never
  : T extends object ? PositionsIn<T> | { [Name in keyof T & string]-?: Name | \`\${Name}.\${NamesIn<T[Name], [...Depth, 0]>}\` }[keyof T & string]
  : never;`;

/** One statement for each way in which a program can use each export. */
function usesOf(earlierEntry, index) {
  const program = ts.createProgram([`${earlierEntry}.d.ts`], OPTIONS);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(`${earlierEntry}.d.ts`));
  return checker.getExportsOfModule(module).flatMap((symbol) => {
    const { flags } =
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const [then, now] = [`Earlier${index}.${symbol.name}`, `Later${index}.${symbol.name}`];
    const asType = {
      reads: `given<${now}>() satisfies ${then};`,
      writes: `given<${then}>() satisfies ${now};`,
      'names a property of': `given<NamesIn<${then}>>() satisfies NamesIn<${now}>;`,
    };
    const asValue = {
      calls: `${now} satisfies typeof ${then};`,
      'passes each argument to': `given<PositionsIn<typeof ${then}>>() satisfies PositionsIn<typeof ${now}>;`,
    };
    const uses = {
      ...(flags & ts.SymbolFlags.Type && asType),
      ...(flags & ts.SymbolFlags.Value && asValue),
    };
    return Object.entries(uses).map(([use, code]) => ({ name: `${use} ${symbol.name}`, code }));
  });
}

/**
 * Gives every use that was tried, and those that no longer compile. Both builds are copied below this
 * project, so that they find the same types of Express. `change` may edit the later one's copy.
 */
function compareTypes(earlierDist, laterDist, change = () => {}) {
  const reports = join(__dirname, '../../reports');
  mkdirSync(reports, { recursive: true });
  const folder = mkdtempSync(join(reports, 'types-'));
  try {
    const filter = (path) => !path.endsWith('.js');
    cpSync(earlierDist, join(folder, 'earlier'), { recursive: true, filter });
    cpSync(laterDist, join(folder, 'later'), { recursive: true, filter });
    change(join(folder, 'later'));

    const uses = ENTRIES.flatMap((entry, index) => usesOf(join(folder, 'earlier', entry), index));
    const imports = ENTRIES.map(
      (entry, index) =>
        `import * as Earlier${index} from './earlier/${entry}'; import * as Later${index} from './later/${entry}';`,
    );
    const file = join(folder, 'program.ts');
    writeFileSync(file, [...uses.map(({ code }) => code), ...imports, HELPERS].join('\n'));

    const broken = [false, true].flatMap((exactOptionalPropertyTypes) => {
      const program = ts.createProgram([file], { ...OPTIONS, exactOptionalPropertyTypes });
      return ts.getPreEmitDiagnostics(program).map(({ file: source, start, messageText }) => {
        const { line } = source?.getLineAndCharacterOfPosition(start) ?? {};
        return uses[line]?.name ?? ts.flattenDiagnosticMessageText(messageText, '\n');
      });
    });
    return { tried: uses.map(({ name }) => name), broken: [...new Set(broken)] };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { compareTypes };
