const express = require('express');
const { luminateSso } = require('express-luminate-sso');

const extras = Object.keys(require.cache).filter((file) =>
  /express-luminate-sso.dist.(testing|cli)|undici/.test(file),
);
if (extras.length > 0) throw new Error(`The main entry loaded ${extras[0]}`);

const { startSimulator } = require('express-luminate-sso/testing');
const request = require('supertest');

startSimulator().then(async (luminate) => {
  const sso = luminateSso({ ...luminate.options, baseUrl: 'http://localhost:3000' });
  const app = express().use(sso, sso.requireLogin(), (req, res) =>
    res.send(req.luminate.user.consId),
  );
  const agent = await luminate.signIn(request.agent(app), '1001');
  console.log((await agent.get('/')).text);
  await luminate.close();
});
