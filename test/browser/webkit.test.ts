import { MEMBER } from '../support/site';
import { startTwoSites } from './two-sites';
import { openWebKit } from './webkit';

test.each(['POST', 'GET'])('WebKit signs in by %s, and logs out', async (loginTestMethod) => {
  // WebKit takes no resolver rules, so the two sites are two loopback names.
  const site = await startTwoSites(
    { loginTestMethod },
    { hostname: '127.0.0.1' },
    undefined,
    'localhost',
  );
  const browser = await openWebKit();
  await browser.go(`${site.url}/members/page`);
  await browser.expectPage('Sign in', '/auth/password');
  await browser.type('#user_name', 'member');
  await browser.type('#password', 'demo-member');
  await browser.click('button');
  await browser.expectPage(MEMBER, '/members/page');

  await browser.click('button');
  await browser.expectPage('anonymous', '/');
  await browser.go(`${site.luminate.url}/UserLogin`);
  await browser.expectPage('Log in', '/demo/site/UserLogin');
});
