import { globalAgent } from 'node:http';
import { DEFAULT_SWITCHES } from '../../src/testing/switches';
import { stopClock } from '../support/clock';
import { allVariables, BASE_URL, cli } from '../support/doctor';
import { MEMBER, PASSWORD, startLuminate, startSite } from '../support/site';
import { oneAtATime, otherValues } from '../support/switches';

const WITHOUT_PROOF = [
  { loginTestUrlCarries: 'nothing' },
  { loginTestUrlCarries: 'nonce' },
  { tokenRequiredFor: [MEMBER] },
  { refusedVerb: 'POST' },
].map((switches) => ({ unfilledPlaceholders: 'proof', ...switches }));

test('every switch is tried', () => {
  expect(Object.keys(otherValues(BASE_URL))).toEqual(Object.keys(DEFAULT_SWITCHES));
});

async function followAdvice(luminate) {
  const ask = async (...flags) =>
    JSON.parse((await cli(['doctor', '--json', ...flags], allVariables(luminate))).stdout);
  const report = await ask();
  if (report.verdict.includes('bridge page')) {
    luminate.addBridgePage(report.options.bridgePage, BASE_URL);
    return ask('--bridge-page', report.options.bridgePage);
  }
  const flag = /--replay-window \d+/.exec(JSON.stringify(report))?.[0];
  return flag ? ask(...flag.split(' ')) : report;
}

async function whatAVisitorMeets(luminate, options) {
  const site = await startSite({ ...options, baseUrl: BASE_URL }, { luminate });
  const visitor = site.visitor();
  const first = await visitor.open('/members');
  const fields = { ...PASSWORD, remember_me: 'true' };
  const user = first.form && (await visitor.submit(first, fields)).json?.user;
  if (user) {
    await visitor.open('/auth/logout', { method: 'POST' });
    const { text } = await visitor.send(`${luminate.url}/UserLogin`);
    return {
      signsIn: 'by redirect',
      hasName: 'firstName' in user,
      logsOut: !text.includes(MEMBER),
    };
  }

  return { signsIn: 'never' };
}

test.each([...oneAtATime(BASE_URL), ...WITHOUT_PROOF])(
  "on a site with %j, the doctor's verdict is what a visitor meets",
  async (switches) => {
    stopClock();
    // A browser would try again on a new connection, which the test's visitor does not.
    jest.replaceProperty(globalAgent, 'keepAlive', false);
    const luminate = await startLuminate(switches);
    const { ok, verdict, options } = await followAdvice(luminate);
    // A visitor would wait for ever too.
    if (switches.outage === 'hang') return expect(ok).toBe(false);

    const foretold = ok
      ? {
          signsIn: 'by redirect',
          hasName: !verdict.includes('names, records and group guards will not'),
          logsOut: !verdict.includes('leaves the visitor logged in'),
        }
      : { signsIn: 'never' };
    expect(await whatAVisitorMeets(luminate, options)).toEqual(foretold);
  },
);
