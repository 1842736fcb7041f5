import { memoryStore } from 'express-luminate-sso';

/** A store that answers later, as a remote one does, and can be made to hang or refuse. */
export function remoteStore(inner = memoryStore()) {
  const store = { mode: 'up', calls: [], gate: undefined };
  for (const method of ['get', 'set', 'add']) {
    store[method] = async (...args) => {
      store.calls.push([method, ...args]);
      if (store.mode === 'hanging') await new Promise(() => {});
      if (store.mode === 'refusing' || store.mode === `refusing ${method}`) {
        throw new Error('cannot reach redis://user:store-password@cache');
      }
      const result = inner[method](...args);
      if (method === 'get') await store.gate;
      return result;
    };
  }
  return store;
}
