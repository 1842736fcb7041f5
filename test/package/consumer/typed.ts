import { createServer } from 'node:http';
import express from 'express';
import { luminateSso, type LuminateSsoOptions, type LuminateUser } from 'express-luminate-sso';
import { startSimulator } from 'express-luminate-sso/testing';
import request from 'supertest';
import { Agent } from 'undici';

async function main(): Promise<void> {
  const luminate = await startSimulator();
  const sso = luminateSso({
    ...luminate.options,
    baseUrl: 'http://localhost:3000',
    source: process.env.NOT_SET,
    dispatcher: new Agent(),
    onLogin: async (user, req) =>
      user.consId === '1001' ? { accountId: `${req.method} ${user.consId}` } : null,
    onError: (error, _req, res) => res.send(error.code),
  });

  const byCode: LuminateSsoOptions['onError'] = {
    login_refused(error, req, res) {
      const code: 'login_refused' = error.code;
      res.send(`${code} ${req.luminate.loginUrl}`);
    },
    // @ts-expect-error -- there is no such code
    login_refusal() {},
  };
  void byCode;

  const app = express();
  app.use(sso, sso.optionalLogin());
  app.use('/members', sso.requireLogin());
  app.get('/members/:page', sso.requireLogin(), (req, res) => {
    const page: string = req.params.page;
    const user: LuminateUser | undefined = res.locals.luminate.user;
    // @ts-expect-error -- a visitor may be anonymous, so this shows that the types are not `any`
    void req.luminate.user.consId;
    res.set('X-Page', page).send(user?.consId);
  });

  createServer((req, res) => sso(req, res, async () => res.end((await sso.getUser(req))?.consId)));

  const agent = await luminate.signIn(request.agent(app), '1001');
  console.log((await agent.get('/members/home')).text);
  await luminate.close();
}

void main();
