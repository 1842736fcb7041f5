import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileStore } from 'express-luminate-sso';
import { LIMITS } from '../../../src/limits';
import { stopClock } from '../../support/clock';
import { folderWith, scratchFolder } from '../../support/scratch';
import { eventually } from '../../support/servers';
import { MEMBER, startSite, TRUSTEE } from '../../support/site';
import { storeContract } from '../../support/store-contract';

let folder, store;
beforeEach(() => {
  folder = join(scratchFolder(), 'made/when/needed');
  store = fileStore({ folder });
});

const names = () => fs.readdirSync(folder);
const modeOf = (path) => fs.statSync(path).mode & 0o777;

storeContract(() => store);

test('it makes its folder at the first write, closed to other users, with one file for each entry', () => {
  expect([store.get('a'), fs.existsSync(folder)]).toEqual([undefined, false]);
  for (const key of ['a', 'A', '../a', 'a'.repeat(1000)]) store.set(key, key, 60);
  store.set('a', 'again', 600);
  expect([store.add('a', 'no', 60), store.get('a'), store.get('A')]).toEqual([false, 'again', 'A']);
  expect(modeOf(folder)).toBe(0o700);
  expect(names().map((name) => modeOf(join(folder, name)))).toEqual(Array(4).fill(0o600));
});

test('a folder that is open to others is closed, unless it has other uses', () => {
  const [empty, used] = [scratchFolder(), folderWith({ 'index.html': '' })];
  for (const open of [empty, used]) fs.chmodSync(open, 0o777);
  fileStore({ folder: empty }).set('a', '1', 60);
  expect(() => fileStore({ folder: used }).set('a', '1', 60)).toThrow(
    `${used} is open to other users`,
  );
  expect([modeOf(empty), modeOf(used)]).toEqual([0o700, 0o777]);
});

test.each([[undefined], [{}], [{ folder: '' }], [{ path: 'a' }]])(
  '%j is a wrong option',
  (options) => {
    expect(() => fileStore(options)).toThrow(expect.objectContaining({ code: 'invalid_options' }));
  },
);

test("an entry's file is dated by its expiry, so that a cleaner of old files leaves it", () => {
  store.set('a', '1', 86_400);
  const { mtimeMs } = fs.statSync(join(folder, names()[0]));
  expect(mtimeMs - Date.now()).toBeGreaterThan(86_000_000);
});

test('a write sweeps what has expired in steps, and leaves live entries and other files', async () => {
  const clock = stopClock();
  for (let key = 0; key < 500; key++) store.set(`${key}`, '1', 10);
  store.set('live', '1', 600);
  fs.writeFileSync(join(folder, 'notes.txt'), '');
  clock.advance(100);
  fileStore({ folder }).set('new', '1', 10);
  expect(names().length).toBeGreaterThan(400);
  await eventually(() => expect(names()).toHaveLength(3));
  expect([store.get('live'), names().includes('notes.txt')]).toEqual(['1', true]);
});

test('a clock that jumps a day ahead and is set back costs no entry', () => {
  const clock = stopClock();
  store.set('a', '1', 43_200);
  clock.advance(86_400);
  store.set('b', '1', 60);
  clock.advance(-86_400);
  expect(store.get('a')).toBe('1');
});

test('a draft and a lock that a dead process has left stop no write, and are swept', () => {
  const clock = stopClock();
  store.set('a', 'old', 600);
  const [name] = names();
  for (const ending of ['lock', '0123456789abcdef']) {
    fs.writeFileSync(join(folder, `${name}.${ending}`), '');
  }
  store.set('a', 'new', 600);
  expect([store.get('a'), names().length]).toEqual(['new', 2]);
  clock.advance(120);
  store.set('a', 'newer', 600);
  expect(names()).toEqual([name]);
});

test('when full it refuses, in a new process too, forgets nothing live, and has room after expiries', () => {
  const clock = stopClock();
  jest.replaceProperty(LIMITS, 'fileStoreEntries', 3);
  for (const key of ['a', 'b', 'c']) store.set(key, '1', key === 'a' ? 100 : 10);
  for (const one of [store, fileStore({ folder })]) {
    expect(() => one.add('d', '1', 10)).toThrow(
      expect.objectContaining({ code: 'store_full', message: expect.stringContaining(folder) }),
    );
  }
  store.set('a', '2', 100);
  clock.advance(10);
  expect([store.add('d', '1', 10), store.get('a')]).toEqual([true, '2']);
});

test('one person who signs in and out without end cannot fill it', async () => {
  const clock = stopClock();
  jest.replaceProperty(LIMITS, 'fileStoreEntries', 140);
  const site = await startSite({ store });
  for (let round = 0; round < 200; round++, clock.advance(1)) {
    const visitor = site.visitor();
    await visitor.post('/auth/verify', site.proof(MEMBER));
    await visitor.post('/auth/logout', {});
  }
  expect([site.eventsOf('logout').length, site.eventsOf('error')]).toEqual([200, []]);
  await site.signedIn(TRUSTEE);
});

test('a file in the place of the folder is named, and lets nobody in', async () => {
  const path = join(folderWith({ taken: '' }), 'taken');
  const site = await startSite({ store: fileStore({ folder: path }) });
  expect(await site.visitor(MEMBER).open('/members')).toMatchObject({ code: 'store_unavailable' });
  expect(site.eventsOf('error')[0].message).toContain(path);
});
