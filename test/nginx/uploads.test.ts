import { once } from 'node:events';
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import { startSite } from '../support/site';
import { NAVIGATION } from '../support/visitor';
import { startNginx } from './nginx';

test.each([
  ['a browser', NAVIGATION, 'Your form was not sent'],
  ['Turbo', { accept: 'text/vnd.turbo-stream.html' }, 'Your form was not sent'],
  ['a script', { accept: 'application/json' }, 'login_required'],
])("behind the manual's nginx block, uploads by %s get our answer", async (_name, kind, words) => {
  const nginx = await startNginx((await startSite()).port);
  const headers = { ...kind, 'sec-fetch-site': 'same-origin' };
  for (let count = 0; count < 10; count++) {
    const upload = request({ ...nginx, path: '/members/story', method: 'POST', headers });
    const [response] = await once(upload.end(Buffer.alloc(3_000_000)), 'response');
    expect([response.statusCode, await text(response)]).toEqual([
      401,
      expect.stringContaining(words),
    ]);
  }
});
