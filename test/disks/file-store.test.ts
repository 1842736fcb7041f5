// These mount real file systems and give folders away, so they need Linux and root.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileStore } from 'express-luminate-sso';
import { afterTest } from '../support/cleanup';
import { stopClock } from '../support/clock';
import { scratchFolder } from '../support/scratch';
import { eventually } from '../support/servers';
import { MEMBER, startSite, TRUSTEE } from '../support/site';

const NOBODY = 65_534;
const baseUrl = 'https://example.org';

let disk, folder;
beforeEach(() => {
  disk = scratchFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=64k', 'tmpfs', disk]);
  afterTest(() => execFileSync('umount', ['--lazy', disk]));
  folder = join(disk, 'store');
});

const remount = (option) => execFileSync('mount', ['-o', `remount,${option}`, disk]);
const fill = () =>
  expect(() => fs.writeFileSync(join(disk, 'filler'), Buffer.alloc(100_000))).toThrow('ENOSPC');

async function expectNobodyIn(site, words) {
  expect(await site.visitor(TRUSTEE).open('/members')).toMatchObject({
    status: 503,
    code: 'store_unavailable',
  });
  const { message } = site.eventsOf('error').at(-1);
  for (const part of [folder, words, 'fileStore({ folder })']) expect(message).toContain(part);
}

describe.each([
  ['full', 'Free some space', fill, () => fs.rmSync(join(disk, 'filler'))],
  ['read-only', 'read-only', () => remount('ro'), () => remount('rw')],
])('a disk that is %s', (_name, words, spoil, mend) => {
  test('from the start lets nobody in', async () => {
    spoil();
    await expectNobodyIn(await startSite({ store: fileStore({ folder }) }), words);
  });

  test('for a while signs nobody in, and loses no sign-out', async () => {
    const site = await startSite({ baseUrl, store: fileStore({ folder }) });
    const other = await startSite(
      { baseUrl, store: fileStore({ folder }) },
      { luminate: site.luminate },
    );
    const visitor = await site.signedIn();
    const [here, there] = [site.copyOf(visitor), other.copyOf(visitor)];
    spoil();
    await expectNobodyIn(site, words);
    await visitor.post('/auth/logout', {});
    expect([await here.user(), await there.user()]).toEqual([null, { consId: MEMBER }]);
    expect(fs.readdirSync(folder)).toHaveLength(2);
    mend();
    await eventually(async () => expect(await there.user()).toBeNull());
  });
});

test.each([
  ['folder', () => (fs.mkdirSync(folder), fs.chownSync(folder, NOBODY, NOBODY))],
  [
    'symbolic link',
    () => (fs.symlinkSync(scratchFolder(), folder), fs.lchownSync(folder, NOBODY, NOBODY)),
  ],
])("another user's %s lets nobody in, and gets no file", async (_name, plant) => {
  plant();
  await expectNobodyIn(await startSite({ store: fileStore({ folder }) }), 'another user');
  expect(fs.readdirSync(folder)).toEqual([]);
});

test('entries that another user has put in the place of ours are not believed', async () => {
  const clock = stopClock();
  const visitor = await (await startSite({ store: fileStore({ folder }) })).signedIn();
  execFileSync('chown', ['-R', String(NOBODY), folder]);
  clock.advance(1);
  expect(await visitor.send('/members')).toMatchObject({ status: 503, code: 'store_unavailable' });
});

test("reading an entry leaves its time of access in the future, out of a cleaner's reach", () => {
  const store = fileStore({ folder });
  store.set('key', '1', 86_400);
  store.get('key');
  expect(fs.statSync(join(folder, fs.readdirSync(folder)[0])).atimeMs).toBeGreaterThan(Date.now());
});
