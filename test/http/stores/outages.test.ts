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
    await visitor.send('/open');
    store.mode = mode;
    store.calls.length = 0;
    const pages = await Promise.all(Array.from({ length: 30 }, () => visitor.send(path)));
    expect(pages.map((page) => page.status)).toEqual(Array(30).fill(status));
    expect(store.calls).toHaveLength(1);

    store.mode = 'up';
    clock.advance(1);
    await eventually(async () => expect((await visitor.send('/open')).json.user).not.toBeNull());
  });

  test('a refused write leaves other visitors signed in on public pages', async () => {
    store.mode = 'refusing add';
    expect((await site.visitor().post('/auth/verify', site.proof(TRUSTEE))).status).toBe(503);
    expect((await visitor.send('/open')).json.user).toEqual({ consId: MEMBER });
  });
});
