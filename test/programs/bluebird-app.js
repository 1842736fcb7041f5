// Older apps replace the global Promise, after which an async function's result is no `Promise`.
global.Promise = require('bluebird');
const { AsyncLocalStorage } = require('node:async_hooks');
const { setTimeout: sleep } = require('node:timers/promises');
const express = require('express');
const { luminateSso } = require('express-luminate-sso');

const sso = luminateSso({ ...JSON.parse(process.argv[2]), onEvent() {} });
const current = new AsyncLocalStorage();
// Requests that arrive together share one lookup, and so are admitted in the same tick.
let lookup;
const allow = () => (lookup ??= sleep(500, true));
const server = express()
  .use(sso, (req, _res, next) => current.run(req.luminate.user?.consId, next))
  .get('/allowed', sso.requireLogin({ allow }), (_req, res) => res.json(current.getStore()))
  .use(sso.requireLogin(), (req, res) => res.json({ user: req.luminate.user }))
  .listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}.`));
