import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildPreviousRelease } from '../release/previous';
import { ROOT, succeed } from '../support/processes';
import { compareTypes } from './compare';

jest.setTimeout(600_000);

const TODAY = join(ROOT, 'dist');

function editTypes(dist, file, ...change) {
  const path = join(dist, `${file}.d.ts`);
  writeFileSync(path, readFileSync(path, 'utf8').replace(...change));
}

/** Undoes the changes to types that CHANGELOG.md announces, so that any other is noticed. */
function undoAnnounced(dist) {
  editTypes(dist, 'errors', 'readonly path_refused: 400;', '');
  editTypes(dist, 'events', 'LuminateSsoWarningCode = ', "$&'memory_store_in_production' | ");
}

test('a strict program that uses any type of the previous release still compiles', () => {
  const { tried, broken } = compareTypes(
    join(buildPreviousRelease(), 'dist'),
    TODAY,
    undoAnnounced,
  );
  expect(tried).toEqual(
    expect.arrayContaining(['calls luminateSso', 'writes SimulatorSwitches', 'reads LoginChange']),
  );
  expect(broken).toEqual([]);
});

test('it notices a wider union, a text that becomes optional, a new needed field and a lost option or parameter', () => {
  const { broken } = compareTypes(TODAY, TODAY, (dist) => {
    const edit = (...change) => editTypes(dist, ...change);
    edit('options/types', 'LoginDecision = ', '$&0 | ');
    edit('languages/en', 'type NewerText = ', "$&'home' | ");
    edit('testing/people', 'userName?', 'userName');
    edit('store/redis', 'prefix?', 'keyPrefix?');
    edit('testing/simulator', '(options?: SimulatorOptions)', '()');
    edit('middleware', ', fields?: readonly string[]', '');
    edit('errors', /, options\?: \{[^}]*\}/, '');
  });
  expect(broken).toEqual(
    expect.arrayContaining([
      'reads LoginDecision',
      'reads LuminateSsoMessages',
      'writes SimulatedPerson',
      'names a property of RedisStoreOptions',
      'passes each argument to startSimulator',
      'passes each argument to LuminateSsoError',
      'names a property of LuminateSso',
    ]),
  );
});

test("the server's type check knows none of the DOM's globals", async () => {
  const files = await succeed(ROOT, 'npx', '--no', '--', 'tsc', '--listFilesOnly');
  expect([files.includes('web/http/origin.ts'), files.includes('lib.dom')]).toEqual([true, false]);
});
