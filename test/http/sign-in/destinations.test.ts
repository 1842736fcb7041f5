import {
  MEMBER,
  PASSWORD,
  showUser,
  startSite,
  TRUSTEE,
  TRUSTEE_PASSWORD,
} from '../../support/site';
import { NAVIGATION, unescape } from '../../support/visitor';

const linkTo = ({ text }, label) =>
  unescape(new RegExp(`href="([^"]*)"[^>]*>${label}<`).exec(text)[1]);
const CHANGE_ACCOUNT = 'Sign out to use another account';

describe.each([
  ['/fr', '/fr'],
  ['https://www.example.net/fr', '/'],
])('with no returnTo, and the homeUrl %s for the language', (homeUrl, path) => {
  const options = { locales: ['en_CA', 'fr_CA'], pages: { byLocale: { fr_CA: { homeUrl } } } };

  test.each(['', '&returnTo=//evil.test'])(`each way in or out ends on ${path}%s`, async (more) => {
    const site = await startSite(options);
    const query = `?locale=fr_CA${more}`;
    const visitor = site.visitor();
    const ends = [
      await visitor.submit(await visitor.open(`/auth/login${query}`), PASSWORD),
      await visitor.open(`/auth/login${query}`),
      await visitor.open(`/auth/logout${query}`, { method: 'POST' }),
      await visitor.submit(await visitor.open(`/auth/password${query}`), TRUSTEE_PASSWORD),
      await visitor.submit(await visitor.open(`/auth/logout${query}`)),
    ];
    expect(ends.map((page) => page.path)).toEqual(Array(5).fill(path));
  });
});

describe('changing account', () => {
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin({ allow: ({ consId }) => consId === TRUSTEE }), showUser);

  async function changeAccount(visitor, refusal) {
    expect(refusal.status).toBe(403);
    const loginPage = await visitor.submit(await visitor.open(linkTo(refusal, CHANGE_ACCOUNT)));
    const page = await visitor.submit(loginPage, TRUSTEE_PASSWORD);
    expect(page.json.user.consId).toBe(TRUSTEE);
    return page.path;
  }

  test.each(['', '/app'])(
    'returns to the page that refused, if a proxy strips "%s"',
    async (base) => {
      const baseUrl = `https://example.org${base}`;
      const visitor = (await startSite({ baseUrl }, { routes, stripPath: base })).visitor(MEMBER);
      const refusal = await visitor.open(`${base}/staff?rota=3`);
      expect(await changeAccount(visitor, refusal)).toBe(`${base}/staff?rota=3`);
    },
  );

  test('returns to the page that a refused form was on, if that form cannot be kept', async () => {
    const site = await startSite({}, { routes });
    const visitor = site.visitor(MEMBER);
    await visitor.open('/');
    const headers = { ...NAVIGATION, referer: `${site.url}/staff?rota=3` };
    const refusal = await visitor.send('/staff/save', { method: 'POST', headers });
    expect(await changeAccount(visitor, refusal)).toBe('/staff?rota=3');
  });

  test('returns to the page that was wanted when onLogin refused', async () => {
    const visitor = (await startSite({ onLogin: ({ consId }) => consId === TRUSTEE })).visitor(
      MEMBER,
    );
    expect(await changeAccount(visitor, await visitor.open('/members?a=1'))).toBe('/members?a=1');
  });
});

test('a trip keeps its end if the sign-out is confirmed on its way to the stand-in login page', async () => {
  const site = await startSite({ loginPage: 'hosted' }, { switches: { logout: 'error' } });
  const visitor = site.visitor(MEMBER);
  await visitor.open('/auth/logout', { method: 'POST' });
  const standIn = await visitor.open('/members?a=1', { stopBefore: '/password' });
  site.luminate.logOut(MEMBER);
  await visitor.open('/auth/login');
  expect((await visitor.submit(await visitor.open(standIn), PASSWORD)).path).toBe('/members?a=1');
});
