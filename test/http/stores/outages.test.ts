import { memoryStore } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { eventually } from '../../support/servers';
import { MEMBER, startSite, TRUSTEE } from '../../support/site';
import { remoteStore } from '../../support/stores';

let clock;
beforeEach(() => (clock = stopClock()));

describe('the store', () => {
  let store, site, visitor;
  beforeEach(async () => {
    store = remoteStore();
    site = await startSite({ store });
    visitor = await site.signedIn();
    clock.advance(1);
  });

  test.each([
    ['hanging', '/open', 200],
    ['refusing', '/open', 200],
    ['hanging', '/members', 503],
  ])('while it is %s, 30 requests to %s make one probe', async (mode, path, status) => {
    store.mode = 'refusing';
    for (let count = 0; count < 3; count++) await visitor.send('/open');
    store.mode = mode;
    store.calls.length = 0;
    const pages = await Promise.all(Array.from({ length: 30 }, () => visitor.send(path)));
    expect(pages.map((page) => page.status)).toEqual(Array(30).fill(status));
    expect(store.calls).toHaveLength(1);

    store.mode = 'up';
    clock.advance(1);
    await eventually(async () => expect((await visitor.send('/open')).json.user).not.toBeNull());
  });

  test('a quick failure costs only the requests that met it, however many those were', async () => {
    for (let round = 0; round < 5; round++) {
      for (const mode of ['refusing', 'refusing', 'up']) {
        store.mode = mode;
        clock.advance(1);
        expect((await visitor.send('/about')).json.user).toEqual(
          mode === 'up' ? { consId: MEMBER } : null,
        );
      }
    }

    const others = [await site.signedIn(TRUSTEE), visitor];
    clock.advance(1);
    store.calls.length = 0;
    let fail;
    store.gate = new Promise((_resolve, reject) => (fail = reject));
    const pages = Promise.all(others.map((one) => one.send('/about')));
    await eventually(() => expect(store.calls).toHaveLength(6));
    fail(new Error('The connection was lost'));
    await pages;
    store.gate = undefined;
    expect((await visitor.send('/about')).json.user).toEqual({ consId: MEMBER });
  });

  test('failures that lie far apart are no run', async () => {
    store.mode = 'refusing';
    for (const seconds of [0, 30, 0]) {
      clock.advance(seconds);
      await visitor.send('/about');
    }
    store.mode = 'up';
    expect((await visitor.send('/about')).json.user).toEqual({ consId: MEMBER });
  });

  test('after one call that runs out of time, public pages do not wait', async () => {
    store.mode = 'hanging';
    await visitor.send('/about');
    await visitor.send('/about');
    expect(site.eventsOf('error')).toHaveLength(1);
  });

  test('time in which our own process is busy is not held against it', async () => {
    let answer;
    store.gate = new Promise((resolve) => (answer = resolve));
    store.calls.length = 0;
    const page = visitor.send('/members');
    await eventually(() => expect(store.calls).toHaveLength(3));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2100);
    setTimeout(answer, 50);
    expect((await page).status).toBe(200);
  });

  test('a refused write leaves other visitors signed in on public pages', async () => {
    store.mode = 'refusing add';
    expect((await site.visitor().post('/auth/verify', site.proof(TRUSTEE))).status).toBe(503);
    expect((await visitor.send('/open')).json.user).toEqual({ consId: MEMBER });
  });
});

test('a synchronous store is asked again by every public page, since nobody waits for it', async () => {
  const store = memoryStore();
  const site = await startSite({ store });
  const visitor = await site.signedIn();
  clock.advance(1);
  const locked = jest.spyOn(store, 'get').mockImplementation(() => {
    throw new Error('The database is locked');
  });
  for (let count = 0; count < 5; count++) await visitor.send('/about');
  locked.mockRestore();
  expect(site.eventsOf('error')).toHaveLength(5);
  expect((await visitor.send('/about')).json.user).toEqual({ consId: MEMBER });
});
