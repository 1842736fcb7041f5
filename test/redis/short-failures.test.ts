import { once } from 'node:events';
import { createConnection, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { redisStore } from 'express-luminate-sso';
import { createClient } from 'redis';
import { afterTest } from '../support/cleanup';
import { runSnippet, snippet } from '../support/manual';
import { start } from '../support/processes';
import { eventually, freePort } from '../support/servers';
import { MEMBER, startSite, TRUSTEE } from '../support/site';
import { CLIENTS } from './clients';
import { startRedis } from './redis-server';

async function connect(redis) {
  const { sendCommand, close } = await CLIENTS['node-redis'](redis.url);
  afterTest(close);
  return sendCommand;
}

test('a sign-out works while Redis is read-only, as in a failover', async () => {
  const sendCommand = await connect(await startRedis());
  const site = await startSite({ store: redisStore({ sendCommand }) });
  const visitor = await site.signedIn();
  const copy = site.copyOf(visitor);
  await sendCommand(['REPLICAOF', '127.0.0.1', String(await freePort())]);

  expect((await visitor.open('/auth/logout', { method: 'POST' })).json).toEqual({ user: null });
  expect((await visitor.open('/members')).path).toMatch('/auth/password');
  expect(await copy.user()).toBeNull();
  expect(site.eventsOf('error')).toMatchObject([
    { message: expect.stringMatching(/could not be revoked.*READONLY/) },
  ]);
});

test('a sign-out that Redis has refused reaches the other processes once it is well', async () => {
  const sendCommand = await connect(await startRedis());
  const options = { store: redisStore({ sendCommand }), baseUrl: 'https://example.org' };
  const site = await startSite(options);
  const visitor = await site.signedIn();
  const stolen = (await startSite(options, { luminate: site.luminate })).copyOf(visitor);
  await sendCommand(['REPLICAOF', '127.0.0.1', String(await freePort())]);
  await visitor.open('/auth/logout', { method: 'POST' });
  expect(await stolen.user()).toEqual({ consId: MEMBER });
  await sendCommand(['REPLICAOF', 'NO', 'ONE']);
  await eventually(async () => expect(await stolen.user()).toBeNull());
});

/** A primary and its replica, and a site that reaches them by the manual's lines as they are printed. */
async function startReplicatedSite() {
  const primary = await startRedis(['--repl-diskless-sync-delay', '0']);
  const replica = await startRedis(['--replicaof', '127.0.0.1', String(primary.port)]);
  const toReplica = await connect(replica);
  // This stands for the address that a provider moves from one server to the other.
  let { port } = primary;
  const address = createServer((socket) =>
    pipeline(socket, createConnection(port, '127.0.0.1'), socket, () => {}),
  );
  await once(address.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => address.close());

  const clients = [];
  afterTest(() => clients.at(-1).destroy());
  const { store } = runSnippet(`${snippet('docs/deployment.md', 'createClient')} return sso;`, {
    createClient: (options) => clients[clients.push(createClient(options)) - 1],
    process: { env: { REDIS_URL: `redis://127.0.0.1:${address.address().port}` } },
    console: { error() {} },
    luminateSso: (options) => options,
    redisStore,
  });
  const site = await startSite({ store });
  const [visitor, leaver] = [await site.signedIn(), await site.signedIn(TRUSTEE)];
  await eventually(async () => expect(await toReplica(['DBSIZE'])).toBe(3));
  const moveAddress = () => ({ port } = replica);
  return { primary, toReplica, moveAddress, clients, site, visitor, leaver };
}

test("the manual's lines recover from a failover that leaves the old primary up, as a replica", async () => {
  const { primary, toReplica, moveAddress, clients, site, visitor, leaver } =
    await startReplicatedSite();
  const toPrimary = await connect(primary);
  await toPrimary(['FAILOVER']);
  await eventually(async () =>
    expect(await toPrimary(['INFO', 'replication'])).toMatch(/role:slave.*no-failover/s),
  );
  moveAddress();

  await leaver.post('/auth/logout', {});
  expect(site.eventsOf('error')[0].message).toContain('READONLY');
  expect((await site.visitor().post('/auth/verify', site.proof('7'))).status).toBe(200);
  expect((await visitor.send('/members')).status).toBe(200);
  await eventually(async () => expect(await toReplica(['KEYS', '*session:*'])).toHaveLength(1));
  expect(clients.map(({ isOpen }) => isOpen)).toEqual([false, true]);
});

test("the manual's lines recover from a failover that leaves the old connection open", async () => {
  const { primary, toReplica, moveAddress, clients, site, visitor, leaver } =
    await startReplicatedSite();
  primary.freeze();
  afterTest(primary.thaw);
  await toReplica(['REPLICAOF', 'NO', 'ONE']);
  moveAddress();
  await leaver.post('/auth/logout', {});
  expect(site.eventsOf('error')[0].message).toContain('has signed out');
  await eventually(async () => expect((await visitor.send('/members')).status).toBe(200));
  await eventually(async () => expect(await toReplica(['KEYS', '*session:*'])).toHaveLength(1));
  expect(clients.map(({ isOpen }) => isOpen)).toEqual([false, true]);
});

test('clients that leave while Redis is slow never reach the handler', async () => {
  const sendCommand = await connect(await startRedis());
  let reached = 0;
  const routes = (app, sso) =>
    app.use(sso, sso.requireLogin(), (req, res) => (reached++, res.json(req.luminate)));
  const site = await startSite({ store: redisStore({ sendCommand }) }, { routes });
  const headers = { cookie: (await site.signedIn()).cookieHeader() };
  await sleep(1100);

  reached = 0;
  await sendCommand(['CLIENT', 'PAUSE', '1500']);
  const leave = () =>
    fetch(site.url, { headers, signal: AbortSignal.timeout(200) }).catch(() => {});
  await Promise.all(Array.from({ length: 20 }, leave));
  expect([(await fetch(site.url, { headers })).status, reached]).toEqual([200, 1]);
});

test('a process that is frozen between requests sees that an outage has ended', async () => {
  const redis = await startRedis();
  const site = await startSite({ baseUrl: 'https://example.org' });
  const argument = {
    openStore: require.resolve('./open-store'),
    settings: { client: 'node-redis', url: redis.url },
    options: { ...site.luminate.options, baseUrl: site.url },
  };
  const { child, stdout } = await start(
    process.execPath,
    ['test/support/instance.js', JSON.stringify(argument)],
    /port \d+\./,
  );
  const visitor = Object.assign(site.visitor(MEMBER), {
    port: Number(/port (\d+)/.exec(stdout)[1]),
  });
  await visitor.open('/members');
  const userOnPublicPage = async () => (await visitor.send('/open')).json.user;

  redis.freeze();
  await eventually(async () => expect(await userOnPublicPage()).toBeNull());
  // This page starts a look at Redis in the background, whose answer comes during the freeze.
  await userOnPublicPage();
  child.kill('SIGSTOP');
  redis.thaw();
  await sleep(2500);
  child.kill('SIGCONT');
  await visitor.send('/auth/client.js');
  expect(await userOnPublicPage()).toEqual({ consId: MEMBER });
});
