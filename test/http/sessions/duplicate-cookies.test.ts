import { stopClock } from '../../support/clock';
import { MEMBER, SESSION, startSite, TRUSTEE } from '../../support/site';

/** As a browser does with a cookie of the same name and a longer path, which we cannot replace. */
function alwaysSendFirst(visitor, value) {
  const cookieHeader = visitor.cookieHeader.bind(visitor);
  visitor.cookieHeader = (url) => `${SESSION}=${value}; ${cookieHeader(url)}`;
}

const sessionOf = (visitor) => visitor.jar().get(SESSION);

test('of two session cookies, the first counts', async () => {
  const site = await startSite();
  const [member, trustee] = [await site.signedIn(), await site.signedIn(TRUSTEE)];
  alwaysSendFirst(trustee, sessionOf(member));
  alwaysSendFirst(member, 'bad');
  expect([(await trustee.user()).consId, await member.user()]).toEqual([MEMBER, null]);
});

test.each([
  ['damaged', () => 'bad'],
  [
    'revoked',
    async (site) => {
      const cookie = sessionOf(await site.signedIn(TRUSTEE));
      await site.sso.revokeSessions(TRUSTEE);
      return cookie;
    },
  ],
])(
  'a %s cookie that hides the session ends on an error, and not in a loop',
  async (_kind, makeCookie) => {
    const site = await startSite();
    const visitor = site.visitor(MEMBER);
    alwaysSendFirst(visitor, await makeCookie(site));
    expect((await visitor.open('/members')).code).toBe('cookies_required');
  },
);

test('sessions that do come back are not counted as lost, however soon each is revoked', async () => {
  const clock = stopClock();
  const site = await startSite({ onLogin: () => void clock.advance(1) });
  const visitor = site.visitor(MEMBER);
  for (let count = 0; count < 6; count++) {
    expect((await visitor.open('/members')).json.user.consId).toBe(MEMBER);
    await site.sso.revokeSessions(MEMBER);
  }
});

test('a sign-out revokes each session that the browser sends', async () => {
  const site = await startSite();
  const [member, trustee] = [await site.signedIn(), await site.signedIn(TRUSTEE)];
  const cookie = ['bad', sessionOf(member), sessionOf(trustee)]
    .map((value) => `${SESSION}=${value}`)
    .join('; ');
  await site.visitor().post('/auth/logout', {}, { cookie });
  expect([await member.user(), await trustee.user()]).toEqual([null, null]);
});
