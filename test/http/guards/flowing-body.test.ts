// Middleware that keeps a webhook's raw body listens to it, and leaves the parsing to a later one.
import express from 'express';
import { stopClock } from '../../support/clock';
import { showUser, startSite, TRUSTEE } from '../../support/site';
import { remoteStore } from '../../support/stores';

test.each([
  ['no rule', {}],
  ['groups', { groups: ['1013'] }],
  ['allow', { allow: () => true }],
])(
  'a guard with %s loses no body while it waits for the store or Luminate',
  async (_rule, options) => {
    const clock = stopClock();
    const routes = (app, sso) =>
      app
        .use((req, _res, next) => {
          req.raw = '';
          req.on('data', (chunk) => (req.raw += chunk));
          next();
        })
        .use(sso, sso.requireLogin(options), express.json())
        .post('/members', ({ raw, body }, res) => res.json({ raw, body }))
        .use(showUser);
    const store = remoteStore();
    const site = await startSite({ serverApi: true, store }, { routes });
    const visitor = await site.signedIn(TRUSTEE);
    for (const seconds of [0, 2, 300]) {
      clock.advance(seconds);
      store.gate = new Promise((resolve) => setTimeout(resolve, 50));
      const { json } = await visitor.post('/members', { a: 1 });
      expect(json).toEqual({ raw: '{"a":1}', body: { a: 1 } });
    }
  },
);
