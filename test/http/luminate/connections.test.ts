import * as undici7 from 'undici';
import * as undici6 from 'undici6';
import { stopClock } from '../../support/clock';
import { dispatcherContract } from '../../support/dispatcher-contract';
import { startSite } from '../../support/site';

const revalidate = { everySeconds: 60, onOutage: 'deny' };
let clock;
beforeEach(() => (clock = stopClock()));

test('a kept-alive socket that Luminate has closed costs one retry', async () => {
  const dispatcher = new undici7.Agent({ connections: 1 });
  const site = await startSite({ revalidate, dispatcher });
  const member = await site.signedIn();
  site.luminate.set({ dropsReusedConnections: true });
  site.luminate.requests.length = 0;
  clock.advance(60);
  expect((await member.send('/members')).status).toBe(200);
  expect(site.callsTo('loginTest')).toHaveLength(2);
  await dispatcher.destroy();
});

test('the retry does not land on another closed socket', async () => {
  const site = await startSite({ revalidate, serverApi: true });
  const member = await site.signedIn();
  site.luminate.set({ dropsReusedConnections: true });
  for (let round = 0; round < 3; round++) {
    clock.advance(60);
    expect((await member.send('/members')).status).toBe(200);
  }
});

test('a Luminate that compresses is asked not to', async () => {
  const site = await startSite({ serverApi: true }, { switches: { compresses: true } });
  expect((await (await site.signedIn()).user()).firstName).toBe('Demo');
});

describe('undici 6', () => dispatcherContract(undici6));
describe('undici 7', () => dispatcherContract(undici7));
