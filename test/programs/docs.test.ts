import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../support/processes';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function found(text, pattern) {
  const matches = [...text.matchAll(pattern)].map((match) => match.slice(1));
  expect(matches.length).toBeGreaterThan(0);
  return matches;
}

test('every export is in the manual, and has a doc comment', () => {
  const entries = ['src/index.ts', 'src/testing/index.ts'].map((path) => join(ROOT, path));
  const program = ts.createProgram(entries, {
    module: ts.ModuleKind.Node16,
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const exported = entries
    .flatMap((entry) =>
      checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))),
    )
    .map((symbol) => checker.getAliasedSymbol(symbol));
  const isDocumented = (symbol) => symbol.getDocumentationComment(checker).length > 0;

  expect(exported.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['luminateSso', 'startSimulator']),
  );
  const reference = read('docs/api.md') + read('docs/testing.md');
  expect(
    exported.map(({ name }) => name).filter((name) => !reference.includes(`\`${name}`)),
  ).toEqual([]);
  expect(exported.filter((symbol) => !isDocumented(symbol)).map(({ name }) => name)).toEqual([]);
});

test('every error code is explained, with its status', () => {
  expect(found(read('docs/troubleshooting.md'), /<\/a>`(\w+)` +\| (\d{3}) /g)).toEqual(
    found(read('src/errors.ts'), /^ {2}(\w+): (\d{3}),$/gm),
  );
});

test.each([
  [
    'src/options/schema.ts',
    /^ {2}(\w+): (?:value|page|oneOf|whole|options|with|aFunction|error)/gm,
    'docs/api.md',
  ],
  ['src/testing/switches.ts', /^ {2}(\w+): /gm, 'docs/testing.md'],
  ['src/events.ts', /^ {2}\| '(\w+)'/gm, 'docs/troubleshooting.md'],
])('every name in %s is in the manual', (source, pattern, page) => {
  expect(
    found(read(source), pattern).filter(([name]) => !read(page).includes(`\`${name}`)),
  ).toEqual([]);
});

test('every link between pages leads somewhere', () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(ROOT, target))) return true;
      return (
        anchor && !found(read(target), /^#+ (.*)$/gm).some(([heading]) => slug(heading) === anchor)
      );
    }),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the manual installs the tarball of package.json's version", () => {
  const named = found(PAGES.map(read).join(), /express-luminate-sso-([\d.]+)\.tgz/g).flat();
  expect(new Set(named)).toEqual(new Set([JSON.parse(read('package.json')).version]));
});
