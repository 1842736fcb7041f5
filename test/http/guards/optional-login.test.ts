import { luminateSso } from 'express-luminate-sso';
import { stopClock } from '../../support/clock';
import { MEMBER, OFFLINE_OPTIONS, SESSION, showUser, startSite } from '../../support/site';
import { remoteStore } from '../../support/stores';

function routes(app, sso) {
  app.get('/unguarded', sso, showUser);
  app.use(sso, sso.optionalLogin());
  app.use('/members', sso.requireLogin());
  app.use('/news', sso.detectLogin());
  app.use(showUser);
}
const answerOf = ({ status, headers, text }) => ({
  status,
  text,
  headers: { ...headers, date: '' },
});

test('an anonymous response gains only Vary, even if Luminate knows the visitor', async () => {
  const site = await startSite({}, { routes });
  const visitor = site.visitor(MEMBER);
  const unguarded = answerOf(await visitor.send('/unguarded'));
  expect(answerOf(await visitor.send('/about'))).toEqual({
    ...unguarded,
    headers: { ...unguarded.headers, vary: 'Cookie' },
  });
  expect(site.callsTo('loginTest')).toEqual([]);
});

test('a member who reads only such pages stays signed in, and each page is private', async () => {
  const clock = stopClock();
  const visitor = await (await startSite({}, { routes })).signedIn();
  for (let minute = 20; minute <= 60; minute += 20) {
    clock.advance(1200);
    expect(await visitor.send('/about')).toMatchObject({
      json: { user: { consId: MEMBER } },
      headers: { 'cache-control': 'private, no-store' },
      cookies: [expect.stringContaining(SESSION)],
    });
  }
});

test('it leaves a re-check by trip to the next guard that may redirect', async () => {
  const clock = stopClock();
  const switches = { loginTestUrlCarries: 'nothing' };
  const site = await startSite({ revalidate: { everySeconds: 60 } }, { routes, switches });
  const visitor = await site.signedIn();
  site.luminate.logOut(MEMBER);
  clock.advance(400);
  expect(await visitor.send('/about')).toMatchObject({ json: { user: { consId: MEMBER } } });
  expect((await visitor.open('/members')).path).toMatch('/auth/password');
  expect((await visitor.send('/about')).json.user).toBeNull();
});

test('detectLogin after it still greets', async () => {
  const site = await startSite({}, { routes });
  expect((await site.visitor(MEMBER).open('/news')).json.user).toEqual({ consId: MEMBER });
});

test('while the store is down the page has no user, and a later guard stays shut', async () => {
  const clock = stopClock();
  const store = remoteStore();
  const visitor = await (await startSite({ store }, { routes })).signedIn();
  store.mode = 'refusing';
  clock.advance(200);
  // The first three requests find the store down, and the last knows that it is.
  for (let count = 0; count < 4; count++) {
    expect(await visitor.send('/about')).toMatchObject({ json: { user: null }, cookies: [] });
  }
  expect((await visitor.send('/members')).status).toBe(503);
});

test('a wrong use names its fix', async () => {
  expect(() => luminateSso(OFFLINE_OPTIONS).optionalLogin({ groups: ['1'] })).toThrow('no options');

  const wrongRoutes = (app, sso) =>
    app
      .get('/unmounted', sso.optionalLogin())
      .get('/uncalled', sso, sso.optionalLogin)
      .use((error, _req, res, next) => (error ? res.send(error.message) : next()));
  const visitor = (await startSite({}, { routes: wrongRoutes })).visitor();
  expect((await visitor.send('/unmounted')).text).toContain('Add app.use(sso)');
  expect((await visitor.send('/uncalled')).text).toContain('Write optionalLogin()');
});
