import { inspect } from 'node:util';
import { luminateSso } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import {
  callbackFor,
  MEMBER,
  OFFLINE_OPTIONS,
  PASSWORD,
  SESSION,
  startSite,
  TRUSTEE,
} from '../../support/site';
import { remoteStore } from '../../support/stores';

test.each(['onEvent', 'the console'])(
  'no secret reaches a page, an error, req.luminate or %s',
  async (sink) => {
    const clock = stopClock();
    const store = remoteStore();
    const seen = [];
    const routes = (app, sso) => {
      app.use(sso).use('/members', sso.requireLogin());
      app.use((req, res) => res.send(inspect([req.luminate, sso], { showHidden: true, depth: 9 })));
    };
    const site = await startSite(
      {
        store,
        serverApi: true,
        revalidate: { everySeconds: 5, onOutage: 'deny' },
        ...(sink !== 'onEvent' && { onEvent: undefined }),
        onLogin: ({ consId }) =>
          consId === MEMBER || Promise.reject(new Error('postgres://app:hook-password@db')),
        onError(error) {
          // `cause` is the app's own error, handed back to it.
          seen.push(error.stack, inspect({ ...error }));
          throw error;
        },
      },
      { routes },
    );

    const [visitor, refused] = [site.visitor(), site.visitor(TRUSTEE)];
    const callback = await visitor.submit(await visitor.open('/members'), PASSWORD, {
      stopBefore: '/callback',
    });
    for (const url of [
      `${callback}&ts=1`,
      callback.replace('=1001', '=1002'),
      callback,
      '/members',
      '/auth/client.js',
      '/auth/session',
    ]) {
      await visitor.send(url);
    }
    await refused.send(await callbackFor(refused));
    await site.visitor().send(callback);
    site.luminate.set({ outage: 'maintenance-page' });
    clock.advance(20);
    await visitor.send('/members');
    store.mode = 'refusing';
    clock.advance(1);
    await visitor.send('/members');

    const pages = [visitor, refused].flatMap(({ history }) =>
      history.filter(({ url }) => url.startsWith(site.url)),
    );
    const output = JSON.stringify([
      pages.map(({ text }) => text),
      seen,
      site.events,
      console.warn.mock.calls,
    ]);
    for (const code of [
      'callback_malformed',
      'signature_invalid',
      'login_hook_failed',
      'luminate_unavailable',
      'store_unavailable',
    ]) {
      expect(output).toContain(code);
    }
    const { searchParams } = new URL(callback);
    const secrets = [
      site.luminate.options.apiSecret,
      site.luminate.options.sessionSecret,
      site.luminate.serverApi.loginPassword,
      PASSWORD.password,
      'store-password',
      'hook-password',
      searchParams.get('proof'),
      searchParams.get('signature'),
      visitor.jar().get(SESSION),
      visitor.jar().get(`${SESSION}_browser`).slice(0, 22),
      visitor.jar(site.luminate.url).get('JSESSIONID'),
    ];
    expect(secrets.filter((secret) => output.includes(secret))).toEqual([]);
  },
);

test.each([
  'apiSecret',
  'sessionSecret',
  'luminateUrl',
  'baseUrl',
  'serverApi',
  'loginTestMethod',
  'unknown',
])('a wrong %s is not quoted at start-up', (name) => {
  let thrown;
  try {
    luminateSso({ ...OFFLINE_OPTIONS, [name]: '"hunter2"' });
  } catch (error) {
    thrown = inspect(error, { depth: 9 });
  }
  expect(thrown).toContain(name);
  expect(thrown).not.toContain('hunter2');
});
