import { readFileSync } from 'node:fs';
import { redisStore } from 'express-luminate-sso';
import { Cluster } from 'ioredis';
import { Cluster as ValkeyCluster } from 'iovalkey';
import { createCluster } from 'redis';
import { afterTest } from '../support/cleanup';
import { eventually, freePort } from '../support/servers';
import { startSite } from '../support/site';
import { storeContract } from '../support/store-contract';
import { expectLossToSignOut } from '../support/store-loss';
import { CLIENTS } from './clients';
import { startRedis } from './redis-server';

async function connect(client, redis) {
  const { sendCommand, close } = await CLIENTS[client](redis.url);
  afterTest(close);
  return sendCommand;
}

describe.each(Object.keys(CLIENTS))('redisStore with %s', (client) => {
  storeContract(async () => redisStore({ sendCommand: await connect(client, await startRedis()) }));

  test('every key has the prefix and an expiry', async () => {
    const sendCommand = await connect(client, await startRedis());
    const site = await startSite({ store: redisStore({ sendCommand, prefix: 'app:' }) });
    await (await site.signedIn()).post('/auth/logout', {});
    await site.sso.revokeSessions('7');

    const keys = (await sendCommand(['KEYS', '*'])).sort();
    expect(keys.map((key) => key.split(':', 2).join(':'))).toEqual([
      'app:person',
      'app:proof',
      'app:session',
      'app:store',
    ]);
    for (const key of keys) expect(await sendCommand(['TTL', key])).toBeGreaterThan(0);
  });

  test('a flush signs everybody out', async () => {
    const sendCommand = await connect(client, await startRedis());
    await expectLossToSignOut(
      () => redisStore({ sendCommand }),
      async () => void (await sendCommand(['FLUSHALL'])),
    );
  });

  test('a Redis that is out of memory refuses sign-ins', async () => {
    const sendCommand = await connect(client, await startRedis(['--maxmemory', '1']));
    const site = await startSite({ store: redisStore({ sendCommand }) });
    expect((await site.visitor().post('/auth/verify', site.proof('7'))).status).toBe(503);
    expect(site.events[0].message).toContain('OOM');
  });
});

async function startCluster() {
  const nodes = [];
  for (const slots of [
    ['0', '8191'],
    ['8192', '16383'],
  ]) {
    const bus = String(await freePort());
    const redis = await startRedis(['--cluster-enabled', 'yes', '--cluster-port', bus]);
    const send = await connect('ioredis', redis);
    await send(['CLUSTER', 'ADDSLOTSRANGE', ...slots]);
    await nodes[0]?.send(['CLUSTER', 'MEET', '127.0.0.1', String(redis.port), bus]);
    nodes.push({ ...redis, send });
  }
  for (const { send } of nodes) {
    await eventually(async () =>
      expect(await send(['CLUSTER', 'INFO'])).toContain('cluster_state:ok'),
    );
  }
  return nodes;
}

test('a Redis Cluster works with both clients', async () => {
  const nodes = await startCluster();
  const nodeRedis = await createCluster({ rootNodes: [{ url: nodes[0].url }] }).connect();
  const ioredis = new Cluster([nodes[0].url]);
  afterTest(() => (nodeRedis.destroy(), ioredis.disconnect()));
  const first = redisStore({
    sendCommand: (command) => nodeRedis.sendCommand(command[1], false, command),
  });
  const second = redisStore({ sendCommand: (command) => ioredis.call(...command) });

  for (let key = 0; key < 20; key++) {
    expect([await first.add(`${key}`, 'a', 60), await second.add(`${key}`, 'b', 60)]).toEqual([
      true,
      false,
    ]);
    await second.set(`${key}`, 'c', 60);
    expect(await first.get(`${key}`)).toBe('c');
  }
  for (const { send } of nodes) expect(await send(['DBSIZE'])).toBeGreaterThan(0);
});

test("with the manual's line, iovalkey sends each call to the right node, and no key moves", async () => {
  const nodes = await startCluster();
  const client = new ValkeyCluster([nodes[0].url]);
  afterTest(() => client.disconnect());
  const [, line] = /iovalkey, .*\| `(.*)`/.exec(readFileSync('docs/deployment.md', 'utf8'));
  const store = redisStore({ sendCommand: new Function('client', `return ${line}`)(client) });
  const keys = Array.from({ length: 20 }, (_, key) => String(key));
  for (const key of keys) await store.set(key, 'a', 60);
  for (const { send } of nodes) expect(await send(['INFO', 'errorstats'])).not.toContain('MOVED');

  const inUpperCase = redisStore({ sendCommand: (command) => client.call(...command) });
  for (const key of keys) expect(await inUpperCase.get(key)).toBe('a');
});
