import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { makeCertificate } from '../browser/two-sites';
import { afterTest } from '../support/cleanup';
import { ROOT } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { eventually, freePort } from '../support/servers';
import { startSite } from '../support/site';
import { NAVIGATION } from '../support/visitor';

/** The manual's block, with only its ports and paths changed. */
async function startNginx(appPort) {
  const [folder, port, { tls }] = [scratchFolder(), await freePort(), makeCertificate()];
  const block = /```nginx\n(.*?)```/s
    .exec(readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8'))[1]
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(':3000', `:${appPort}`)
    .replace(/\/etc\/ssl|\/var\/log\/nginx/g, folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((name) => `${name}_temp_path ${folder}/${name};`)
    .join('');
  // Started by root, its workers run as another user.
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'members.pem'), tls.cert);
  writeFileSync(join(folder, 'members.key'), tls.key);
  writeFileSync(
    join(folder, 'conf'),
    `pid ${folder}/pid; events {} http { ${temporary} ${block} }`,
  );
  const nginx = (...more) =>
    execFileSync('nginx', ['-e', `${folder}/errors`, '-c', `${folder}/conf`, ...more]);
  nginx();
  afterTest(() => nginx('-s', 'stop'));
  await eventually(() => readFileSync(join(folder, 'pid')));
  return { host: '127.0.0.1', port, ca: tls.cert, agent: false };
}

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
