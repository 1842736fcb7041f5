import { stopClock } from './clock';
import { MEMBER, startSite, TRUSTEE } from './site';

/** `open` gives a store, and `lose` takes its data away. It may give the store of a restarted app. */
export async function expectLossToSignOut(open, lose) {
  const clock = stopClock();
  const options = { baseUrl: 'https://example.org' };
  let site = await startSite({ ...options, store: await open() });
  const [leaver, revoked] = [await site.signedIn(), await site.signedIn(TRUSTEE)];
  clock.advance(1);
  const stayer = await site.signedIn();
  const copies = [leaver, revoked, stayer].map((visitor) => site.copyOf(visitor));
  const other = await startSite({ ...options, store: await open() }, { luminate: site.luminate });
  await other.copyOf(leaver).post('/auth/logout', {});
  await other.sso.revokeSessions(TRUSTEE);

  const restarted = await lose();
  if (restarted) {
    site = await startSite({ ...options, store: restarted }, { luminate: site.luminate });
  }
  clock.advance(1);
  const statuses = async () => {
    const pages = await Promise.all(copies.map((copy) => site.copyOf(copy).send('/members')));
    return pages.map(({ status }) => status);
  };
  expect(await statuses()).toEqual([302, 302, 302]);

  // Somebody who is still logged in at Luminate is signed in again, and that revives nobody else.
  stayer.port = site.port;
  expect((await stayer.open('/members')).json.user.consId).toBe(MEMBER);
  clock.advance(1);
  expect([await statuses(), site.eventsOf('error')]).toEqual([[302, 302, 302], []]);
}
