// One of several app processes, on the built package.
const express = require('express');
const { luminateSso } = require('express-luminate-sso');

const { openStore, settings, options } = JSON.parse(process.argv[2]);

Promise.resolve(require(openStore)(settings)).then((store) => {
  const sso = luminateSso({ ...options, store, onEvent() {} });
  const server = express()
    .use(sso)
    .use('/members', sso.requireLogin())
    .get('/news', sso.detectLogin())
    .post('/disable/:consId', (req, res) =>
      sso.revokeSessions(req.params.consId).then(() => res.end()),
    )
    .use((req, res) => res.json({ user: req.luminate.user ?? null }))
    .listen(0, '127.0.0.1', () => console.log(`port ${server.address().port}.`));
});
