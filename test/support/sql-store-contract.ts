import { eventually } from './servers';

/** What a store in a SQL table must do, beyond the contract of every store. */
export function sqlStoreContract({ createStore, countRows }) {
  test('several instances that start at once make one table, and one add wins', async () => {
    for (const table of ['first', 'Order', 'select']) {
      const adds = Array.from({ length: 8 }, () => createStore(table).add('key', '1', 60));
      expect((await Promise.all(adds)).filter(Boolean)).toHaveLength(1);
      expect(await countRows(table)).toBe(1);
    }
  });

  test('of many simultaneous adds over an expired row, one wins', async () => {
    const store = createStore('entries');
    await store.set('key', 'old', 1);
    await eventually(async () => expect(await store.get('key')).toBeUndefined());
    const adds = await Promise.all(
      Array.from({ length: 50 }, (_, n) => store.add('key', `${n}`, 60)),
    );
    expect(adds.filter(Boolean)).toHaveLength(1);
    expect(await store.get('key')).toBe(String(adds.indexOf(true)));
  });

  test('each write deletes up to 20 expired rows, and no live one', async () => {
    const store = createStore('entries');
    for (let n = 0; n < 30; n++) await store.set(`${n}`, '1', 3);
    await eventually(async () => expect(await store.get('29')).toBeUndefined());
    await store.set('a', '1', 60);
    expect(await countRows('entries')).toBe(11);
    await store.add('b', '1', 60);
    expect([await countRows('entries'), await store.get('a')]).toEqual([2, '1']);
  });

  test('keys and values are never read as SQL', async () => {
    const store = createStore('entries');
    const text = `'); DROP TABLE entries; -- $1 ? \\ "`;
    await store.set(text, text, 60);
    expect([await store.get(text), await store.get("' OR '1'='1")]).toEqual([text, undefined]);
  });
}
