// Has every hook and store method fail in every way. An unhandled rejection ends this process.
const express = require('express');
const { luminateSso, memoryStore } = require('express-luminate-sso');
const { startSimulator } = require('express-luminate-sso/testing');
const { Visitor } = require('../support/visitor');

const raise = (value) => {
  throw value;
};
const THROWN = [
  new Error('A bug'),
  undefined,
  Symbol('odd'),
  { message: Object.create(null), stack: Object.create(null) },
  Object.defineProperty(new Error(), 'code', { get: () => raise(new Error('A getter')) }),
];
const FAILURES = THROWN.flatMap((value) => [() => raise(value), async () => raise(value)]);
const STORE_METHODS = ['get', 'set', 'add'];
const HOOKS = ['chooseLocale', 'onLogin', 'onEvent', 'onError', 'allow', ...STORE_METHODS];

async function main() {
  console.warn = () => {};
  const luminate = await startSimulator();
  let app;
  const server = express()
    .use((req, res) => app(req, res))
    .listen(0, '127.0.0.1');
  await new Promise((resolve) => server.on('listening', resolve));
  const baseUrl = `http://127.0.0.1:${server.address().port}`;

  const statuses = {};
  for (const hook of HOOKS) {
    for (const fail of FAILURES) {
      const { allow = () => true, ...hooks } = STORE_METHODS.includes(hook) ? {} : { [hook]: fail };
      const inner = memoryStore();
      const store = Object.fromEntries(
        STORE_METHODS.map((name) => [name, name === hook ? fail : inner[name].bind(inner)]),
      );
      const sso = luminateSso({
        ...luminate.options,
        baseUrl,
        locales: ['en_CA'],
        store,
        ...hooks,
      });
      app = express()
        .use(sso)
        .get('/members', sso.requireLogin({ allow }))
        .use((_req, res) => res.end())
        .use((error, _req, res, next) => (error ? res.sendStatus(418) : next()));
      const visitor = new Visitor(baseUrl);
      visitor.jar(luminate.url).set(...luminate.logIn('1001').split('='));
      const pages = [
        await visitor.open('/members'),
        await visitor.open('/auth/logout', { method: 'POST' }),
        await visitor.send('/auth/callback'),
      ];
      statuses[hook] = [...new Set([...(statuses[hook] ?? []), pages.map((p) => p.status).join()])];
    }
  }
  console.log(JSON.stringify(statuses));
  server.close().closeAllConnections();
  await luminate.close();
}

void main();
