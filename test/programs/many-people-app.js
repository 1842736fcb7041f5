// Has 4,500 people with ten groups each take turns at a guard, and prints how often Luminate was
// called. Requests are handed straight to the middleware, as 9,000 real ones would take too long.
const { createHash } = require('node:crypto');
const { IncomingMessage, ServerResponse } = require('node:http');
const { Readable } = require('node:stream');
const { luminateSso, memoryStore } = require('express-luminate-sso');

const PEOPLE = 4500;
const apiSecret = 'an-api-secret-of-a-safe-length';
const group = Array.from({ length: 10 }, (_, index) => ({ id: String(1001 + index) }));
const answer = JSON.stringify({ getConsResponse: {}, getConsGroupsResponse: { group } });

let [now, calls] = [Date.UTC(2030, 0, 1), 0];
Date.now = () => now;
const sso = luminateSso({
  luminateUrl: 'http://127.0.0.1:9/site',
  apiKey: 'key',
  apiSecret,
  baseUrl: 'https://example.org',
  sessionSecret: 's'.repeat(32),
  store: memoryStore(),
  serverApi: { loginName: 'a', loginPassword: 'b' },
  dispatcher: {
    dispatch() {},
    async request() {
      calls++;
      return { statusCode: 200, headers: {}, body: Readable.from(Buffer.from(answer)) };
    },
  },
});
const guard = sso.requireLogin({ groups: ['1001'], groupsMaxAgeSeconds: 60 });

function send(method, url, headers, body = null) {
  const req = Object.assign(new IncomingMessage(), { method, url, headers, complete: true });
  for (const chunk of [body, null]) req.push(chunk);
  const res = new ServerResponse(req);
  return new Promise((resolve) => {
    res.end = () => resolve(res);
    sso(req, res, () => guard(req, res, res.end));
  });
}

async function main() {
  const cookies = [];
  for (let cons_id = 1; cons_id <= PEOPLE; cons_id++) {
    const timestamp = now / 1000;
    const signature = createHash('md5').update(`${cons_id}${timestamp}${apiSecret}`).digest('hex');
    const body = JSON.stringify({ cons_id, timestamp, signature });
    const res = await send('POST', '/auth/verify', { 'content-type': 'application/json' }, body);
    cookies.push(res.getHeader('set-cookie')[0].split(';')[0]);
  }
  [now, calls] = [now + 60_000, 0];
  let admitted = 0;
  for (const cookie of [...cookies, ...cookies]) {
    if ((await send('GET', '/', { cookie })).statusCode === 200) admitted++;
  }
  console.log(JSON.stringify({ admitted, calls }));
}

void main();
