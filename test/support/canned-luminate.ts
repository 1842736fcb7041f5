import { text } from 'node:stream/consumers';
import { stopClock } from './clock';
import { serve } from './servers';
import { MEMBER, startSite } from './site';

const GOOD = {
  loginTest: { body: '{"loginResponse":{"cons_id":"1001"}}' },
  getUser: { body: '{"getConsResponse":{"cons_id":"1001"}}' },
  getUserGroups: { body: '{"getConsGroupsResponse":{}}' },
};

/** An app whose Luminate sends exactly the given bytes, and what the app makes of them. */
export async function startCannedSite() {
  const clock = stopClock();
  let answers = GOOD;
  const luminateUrl = await serve(async (req, res) => {
    const {
      status = 200,
      type = 'text/plain',
      body,
    } = answers[new URLSearchParams(await text(req)).get('method')];
    res.writeHead(status, { 'content-type': type }).end(body);
  });
  const site = await startSite({
    luminateUrl,
    serverApi: true,
    revalidate: { everySeconds: 1, onOutage: 'deny' },
  });

  async function signIn(changes) {
    answers = { ...GOOD, ...changes };
    clock.advance(60);
    const visitor = site.visitor();
    const { status } = await visitor.post('/auth/verify', {
      ...site.proof(MEMBER),
      login_test_url: 'https://x.test/?t=1',
    });
    expect(status).toBe(200);
    return visitor;
  }

  return {
    profileFrom: async (changes) => (await signIn(changes)).user(),
    async verdictOn(loginTest) {
      const visitor = await signIn({});
      answers = { ...GOOD, loginTest };
      clock.advance(1);
      const { status } = await visitor.send('/members');
      return { 200: 'logged in', 302: 'logged out', 503: 'outage' }[status] ?? `HTTP ${status}`;
    },
  };
}
