import { siteVariables } from '../support/doctor';
import { startExample } from '../support/processes';
import { eventually, freePort, rawGet, rawRequest } from '../support/servers';
import { PASSWORD, startLuminate } from '../support/site';
import { Visitor } from '../support/visitor';

test('with no settings it runs on the simulator, and says so', async () => {
  const PORT = await freePort();
  const example = await startExample({ PORT });
  expect(example.stdout).toMatch(/simulator.*member \/ demo-member/s);

  const visitor = new Visitor(`http://localhost:${PORT}`);
  expect((await visitor.open('/')).text).toMatch(
    /not a real Luminate site.*demo-member.*Welcome, visitor/s,
  );
  const members = await visitor.submit(await visitor.open('/members'), PASSWORD);
  expect(members).toMatchObject({
    path: '/members',
    text: expect.stringContaining('Thank you, Demo'),
  });
  expect(members.text).toContain('Halifax');
  expect((await visitor.open('/members/newsletter.html')).text).toContain('Winter newsletter');
  expect(await rawGet(PORT, '//members/newsletter.html')).toMatch('HTTP/1.1 302');
  expect(await rawRequest(PORT, 'GET /robots.txt')).toMatch('HTTP/1.1 200');
  expect((await visitor.open('/board')).status).toBe(403);
  expect((await visitor.send('/live')).headers['cache-control']).toBe('private, no-store');
  expect((await visitor.submit(members)).text).toContain('Welcome, visitor');
  await eventually(() => expect(example.stdout).toMatch(/"signed_in".*"turned_away"/s));
});

test('with the LUMINATE_* variables it uses that site, and shows a name as text', async () => {
  const luminate = await startLuminate({
    people: [
      { consId: '5', userName: 'member', password: 'demo-member', firstName: 'Zoë 李 <b>&' },
    ],
  });
  const PORT = await freePort();
  await startExample({
    PORT,
    ...siteVariables(luminate),
    LUMINATE_SESSION_SECRET: luminate.options.sessionSecret,
    LUMINATE_BASE_URL: `http://localhost:${PORT}`,
    LUMINATE_SERVER_LOGIN_NAME: luminate.serverApi.loginName,
    LUMINATE_SERVER_PASSWORD: luminate.serverApi.loginPassword,
  });
  const visitor = new Visitor(`http://localhost:${PORT}`);
  const { text } = await visitor.submit(await visitor.open('/members'), PASSWORD);
  expect(text).toContain('Thank you, Zoë 李 &#60;b&#62;&#38;');
  expect(text).not.toContain('simulator');
});

test('with only some of them it stops, naming the rest', async () => {
  await expect(startExample({ LUMINATE_API_KEY: 'key' })).rejects.toThrow('set LUMINATE_URL');
});
