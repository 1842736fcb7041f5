import { eventually } from '../support/servers';
import { MEMBER } from '../support/site';
import { expectHeading, openFirefox, signInByKeyboard } from './firefox';
import { startTwoSites } from './two-sites';

test.each(['POST', 'GET'])(
  'Firefox signs in by %s, is recognised, and logs out',
  async (loginTestMethod) => {
    const site = await startTwoSites({ loginTestMethod });
    const { page } = await openFirefox();
    const go = (path) => page.evaluate(`location.assign('${site.url}${path}')`);

    await go('/members/page?a=1');
    await signInByKeyboard(page);
    await expectHeading(page, MEMBER);
    expect(await page.evaluate('location.href')).toBe(`${site.url}/members/page?a=1`);

    await site.sso.revokeSessions(MEMBER);
    await go('/news');
    await eventually(async () => expect(await page.evaluate('location.pathname')).toBe('/news'));
    await expectHeading(page, MEMBER);
    expect(site.events.filter(({ type }) => type === 'login')).toHaveLength(2);

    await page.click('button');
    await expectHeading(page, 'anonymous');
  },
);
