import { createServer } from 'node:https';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import request from 'supertest';
import { listen } from '../support/servers';
import { MEMBER, showUser, startLuminate, TRUSTEE } from '../support/site';
import { makeCertificate } from './two-sites';

// Here because it needs a certificate.
test("the kit's signIn works after a sign-out, on an agent that uses HTTPS", async () => {
  const { tls } = makeCertificate();
  const luminate = await startLuminate();
  const sso = luminateSso({ ...luminate.options, baseUrl: 'https://example.org' });
  const server = createServer(tls, express().use(sso, sso.requireLogin(), showUser));
  await listen(server);
  const agent = request.agent(server).ca(tls.cert);
  for (const consId of [MEMBER, TRUSTEE]) {
    await luminate.signIn(agent, consId);
    expect((await agent.get('/')).body).toEqual({ user: { consId } });
    await agent.post('/auth/logout').expect(200);
    await agent.get('/').expect(302);
  }
});
