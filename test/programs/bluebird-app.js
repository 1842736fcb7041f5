// Older apps replace the global Promise, after which an async function's result is no `Promise`.
global.Promise = require('bluebird');
const express = require('express');
const { luminateSso } = require('express-luminate-sso');

const sso = luminateSso({ ...JSON.parse(process.argv[2]), onEvent() {} });
const server = express()
  .use(sso, sso.requireLogin(), (req, res) => res.json({ user: req.luminate.user }))
  .listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}.`));
