import { stopClock } from '../../support/clock';
import { MEMBER, SESSION, startSite, TRUSTEE } from '../../support/site';

/** As a browser does with a cookie of the same name that we cannot replace. */
function alwaysSendFirst(visitor, value, path = '/') {
  const cookieHeader = visitor.cookieHeader.bind(visitor);
  visitor.cookieHeader = (url) =>
    (url.pathname.startsWith(path) ? `${SESSION}=${value}; ` : '') + cookieHeader(url);
}

const sessionOf = (visitor) => visitor.jar().get(SESSION);

async function revokedCookie(site) {
  const cookie = sessionOf(await site.signedIn(TRUSTEE));
  await site.sso.revokeSessions(TRUSTEE);
  return cookie;
}

test('of the first three session cookies, the newest counts', async () => {
  const site = await startSite();
  const [older, newer] = [
    sessionOf(await site.signedIn()),
    sessionOf(await site.signedIn(TRUSTEE)),
  ];
  const userWith = async (...values) => {
    const cookie = values.map((value) => `${SESSION}=${value}`).join('; ');
    return (await site.visitor().send('/', { headers: { cookie } })).json.user?.consId;
  };
  expect([
    await userWith(older, newer),
    await userWith(newer, 'bad', older),
    await userWith('bad', 'bad', older, newer),
  ]).toEqual([TRUSTEE, TRUSTEE, MEMBER]);
});

describe.each(['/', '/members'])('a second cookie for the path %s', (path) => {
  test.each([
    ['damaged', () => 'bad'],
    ['revoked', revokedCookie],
  ])('that is %s does not hide the session', async (_kind, makeCookie) => {
    const site = await startSite();
    const visitor = site.visitor(MEMBER);
    alwaysSendFirst(visitor, await makeCookie(site), path);
    expect((await visitor.open('/members')).json.user.consId).toBe(MEMBER);
  });
});

test('if an old cookie stays and no new one does, even a slow sign-in ends on an error', async () => {
  const clock = stopClock();
  const site = await startSite({ onLogin: () => void clock.advance(40) });
  const visitor = site.visitor(MEMBER);
  alwaysSendFirst(visitor, await revokedCookie(site));
  visitor.keepsCookie = (name) => name !== SESSION;
  expect((await visitor.open('/members')).code).toBe('cookies_required');
});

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
