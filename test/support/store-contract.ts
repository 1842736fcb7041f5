import { eventually } from './servers';

/** What the middleware needs of any store. */
export function storeContract(createStore) {
  let store;
  beforeEach(async () => {
    store = await createStore();
  });

  test('get gives undefined for a key that was never written', async () => {
    expect(await store.get('absent')).toBeUndefined();
  });

  test('set writes, and replaces', async () => {
    await store.set('key', 'first', 60);
    await store.set('key', 'Zoë 李', 60);
    expect(await store.get('key')).toBe('Zoë 李');
  });

  test('add writes only a key that is absent', async () => {
    expect(await store.add('key', 'first', 60)).toBe(true);
    expect(await store.add('key', 'second', 60)).toBe(false);
    expect(await store.get('key')).toBe('first');
  });

  test('of many simultaneous adds, one wins', async () => {
    const results = await Promise.all(Array.from({ length: 100 }, () => store.add('key', '1', 60)));
    expect(results.filter(Boolean)).toHaveLength(1);
  });

  test('entries expire, each in its own time, and set renews the time', async () => {
    await store.set('renewed', '1', 1);
    await store.set('renewed', '2', 60);
    await store.set('set', '1', 1);
    await store.add('added', '1', 1);
    await eventually(async () => expect(await store.get('added')).toBeUndefined());
    expect(await store.get('set')).toBeUndefined();
    expect(await store.add('added', '2', 60)).toBe(true);
    expect(await store.get('renewed')).toBe('2');
  });
}
