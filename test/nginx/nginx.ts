import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeCertificate } from '../browser/two-sites';
import { afterTest } from '../support/cleanup';
import { snippet } from '../support/manual';
import { scratchFolder } from '../support/scratch';
import { eventually, freePort } from '../support/servers';

/** The manual's block, with only its ports and paths changed, and a cache if it is given rules. */
export async function startNginx(appPort, { cacheRules = undefined } = {}) {
  const [folder, port, { tls }] = [scratchFolder(), await freePort(), makeCertificate()];
  const block = snippet('docs/deployment.md', 'proxy_pass')
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace(':3000', `:${appPort}`)
    .replace(/\/etc\/ssl|\/var\/log\/nginx/g, folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((name) => `${name}_temp_path ${folder}/${name};`)
    .join('');
  const cache =
    cacheRules === undefined
      ? ''
      : `proxy_cache_path ${folder}/cache keys_zone=all:1m; proxy_cache all; ${cacheRules}`;
  // Started by root, its workers run as another user.
  chmodSync(folder, 0o755);
  writeFileSync(join(folder, 'members.pem'), tls.cert);
  writeFileSync(join(folder, 'members.key'), tls.key);
  writeFileSync(
    join(folder, 'conf'),
    `pid ${folder}/pid; events {} http { ${temporary} ${cache} ${block} }`,
  );
  const nginx = (...more) =>
    execFileSync('nginx', ['-e', `${folder}/errors`, '-c', `${folder}/conf`, ...more]);
  nginx();
  afterTest(() => nginx('-s', 'stop'));
  await eventually(() => readFileSync(join(folder, 'pid')));
  const readLog = () => readFileSync(join(folder, 'access.log'), 'utf8');
  return { host: '127.0.0.1', port, ca: tls.cert, agent: false, readLog };
}
