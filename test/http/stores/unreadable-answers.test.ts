import { memoryStore, postgresStore, redisStore, sqliteStore } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { MEMBER, startSite } from '../../support/site';

describe.each([
  ['at once', (value) => value],
  ['later', (value) => Promise.resolve(value)],
])('a store that answers %s', (_name, deliver) => {
  async function statusWhen(answerFor) {
    const clock = stopClock();
    const inner = memoryStore();
    let read = (key) => inner.get(key);
    const store = {
      get: (key) => deliver(read(key)),
      set: () => {},
      add: (...entry) => inner.add(...entry),
    };
    const visitor = await (await startSite({ store })).signedIn();
    read = (key) => (key === 'store' ? inner.get(key) : answerFor(key));
    clock.advance(1);
    return (await visitor.send('/members')).status;
  }

  test.each([[''], [false], [NaN], [{}], [[]]])('opens no guard with %p', async (answer) => {
    for (const kind of ['session:', 'person:']) {
      expect(await statusWhen((key) => (key.startsWith(kind) ? answer : undefined))).toBe(503);
    }
  });

  test.each([
    [null, 200],
    [1, 302],
    [0, 302],
    [Buffer.from('1'), 302],
  ])('is understood when it gives %p', async (answer, status) => {
    expect(await statusWhen(() => answer)).toBe(status);
  });
});

const sqliteGiving = (row) =>
  sqliteStore({ database: { exec() {}, prepare: () => ({ all: () => [row] }) } });
const postgresGiving = (row) => postgresStore({ query: async () => [row] });

describe.each([sqliteGiving, postgresGiving])('%p', (storeGiving) => {
  const key = `person:${MEMBER}`;
  test.each([
    [{}],
    [key],
    [{ key }],
    [{ key: key.toUpperCase(), value: '1' }],
    [{ entry: { key } }],
  ])('the row %j is a failure, and not an absent entry', async (row) => {
    await expect(storeGiving(row).get(key)).rejects.toMatchObject({ code: 'store_unavailable' });
  });
});

test('a Redis client that gives the number 1 for "1" is understood', async () => {
  const entries = new Map();
  const sendCommand = async ([name, key, value]) =>
    name === 'GET' ? (entries.get(key) ?? null) : (entries.set(key, Number(value) || value), 'OK');
  const options = { store: redisStore({ sendCommand }), baseUrl: 'https://example.org' };
  const site = await startSite(options);
  const visitor = await site.signedIn();
  const copy = (await startSite(options, { luminate: site.luminate })).copyOf(visitor);
  await visitor.post('/auth/logout', {});
  expect([await copy.user(), (await copy.send('/auth/login')).status]).toEqual([null, 302]);
});
