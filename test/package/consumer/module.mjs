import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import { startSimulator } from 'express-luminate-sso/testing';
import request from 'supertest';

const luminate = await startSimulator();
const sso = luminateSso({
  ...luminate.options,
  baseUrl: 'https://example.org',
  serverApi: luminate.serverApi,
});
const app = express().use(sso, sso.requireLogin({ groups: ['1001'] }), (req, res) =>
  res.send(req.luminate.user.consId),
);
const response = await request(app)
  .get('/')
  .set('Cookie', await luminate.cookieFor(app, '1001'));
console.log(response.text);
await luminate.close();
