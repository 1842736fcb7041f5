import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/processes';

const LIST = join(ROOT, 'src/languages/index.ts');

function typeErrorsIn(text) {
  const options = { module: ts.ModuleKind.Node16, lib: ['lib.es5.d.ts'], types: [], strict: true };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === LIST ? text : readFileSync(path, 'utf8'));
  const program = ts.createProgram([LIST], options, host);
  return program.getSemanticDiagnostics(program.getSourceFile(LIST)).length;
}

test('a locale whose language has no texts does not compile', () => {
  const text = readFileSync(LIST, 'utf8');
  expect(typeErrorsIn(text)).toBe(0);
  expect(typeErrorsIn(text.replace("'es_US'", "'es_US', 'de_DE'"))).toBeGreaterThan(0);
});
