// The previous release's manual, against today's package. This project also runs the tests of the
// manual's whole programs, with that manual in the place of today's.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { blocksOf, snippet } from '../support/manual';
import { edit, startProgram } from '../support/manual-programs';
import { ROOT, succeed } from '../support/processes';
import { folderWith } from '../support/scratch';
import { PASSWORD } from '../support/site';
import { Visitor } from '../support/visitor';
import { pagesOfPreviousRelease } from './previous';

/** What the manual's shorter blocks take as given. */
const GIVEN = `
declare const express: typeof import('express');
declare const luminateSso: typeof import('express-luminate-sso').luminateSso;
declare const sqliteStore: typeof import('express-luminate-sso').sqliteStore;
declare var sso: import('express-luminate-sso').LuminateSso;
declare const app: import('express').Express;
declare namespace Express { interface Request { user: any; session: any } }
declare module 'node:sqlite';`;

/** A block may use a name, a global or a package of the reader's own. */
const isReadersOwn = ({ code, messageText }) =>
  [2304, 2552, 2582, 18004].includes(code) ||
  (code === 2307 && !messageText.includes('express-luminate-sso'));

function faultsIn(blocks) {
  const files = Object.fromEntries(
    blocks.map((code, index) => [`${index}.mts`, `${code}\nexport {};`]),
  );
  const folder = folderWith({ ...files, 'given.d.ts': GIVEN });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/express-luminate-sso'));
  symlinkSync(join(ROOT, 'node_modules/@types'), join(folder, 'node_modules/@types'));
  const program = ts.createProgram(
    [...Object.keys(files), 'given.d.ts'].map((name) => join(folder, name)),
    {
      module: ts.ModuleKind.Node16,
      target: ts.ScriptTarget.ES2022,
      strict: false,
      skipLibCheck: true,
      types: [],
    },
  );
  return ts
    .getPreEmitDiagnostics(program)
    .filter((fault) => !isReadersOwn(fault))
    .map(
      ({ file, start, messageText }) =>
        `${file.text.slice(start, start + 40)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

test("each of its blocks for the server compiles with today's types", () => {
  const blocks = pagesOfPreviousRelease()
    .flatMap((page) => blocksOf(page, 'js|ts'))
    .filter((code) => /luminateSso\(|\bsso\b|luminate-sso/.test(code));
  expect(blocks.length).toBeGreaterThan(30);
  expect(faultsIn(blocks)).toEqual([]);
});

test('an option, a method or an export that had gone would be noticed', () => {
  const blocks = [
    'luminateSso({ gone: 1 })',
    'sso.gone()',
    "import { gone } from 'express-luminate-sso/testing'",
  ];
  expect(faultsIn(blocks)).toEqual(Array(3).fill(expect.stringMatching(/^gone/)));
});

test("its README's program signs a visitor in", async () => {
  const program = edit(snippet('README.md', 'app.listen'), '3000', 'process.env.PORT');
  const visitor = new Visitor((await startProgram({ 'app.mjs': program })).url);
  expect((await visitor.submit(await visitor.open('/members'), PASSWORD)).text).toContain('1001');
});

test("the server's type check knows none of the DOM's globals", async () => {
  const files = await succeed(ROOT, 'npx', '--no', '--', 'tsc', '--listFilesOnly');
  expect([files.includes('web/http/origin.ts'), files.includes('lib.dom')]).toEqual([true, false]);
});
