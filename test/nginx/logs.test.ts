import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:https';
import { snippet } from '../support/manual';
import { folderWith } from '../support/scratch';
import { eventually } from '../support/servers';
import { startSite } from '../support/site';
import { startNginx } from './nginx';

test("the manual's nginx block logs every query but the callback's", async () => {
  const { readLog, ...nginx } = await startNginx((await startSite()).port);
  for (const path of ['/auth/callback?proof=1', '/auth/callback/?proof=2', '/open?last=1']) {
    (await once(get({ ...nginx, path }), 'response'))[0].resume();
  }
  await eventually(() => expect(readLog()).toContain('"GET /open?last=1"'));
  expect(readLog()).toMatch(/"GET \/auth\/callback".*"GET \/auth\/callback\/"/s);
  expect(readLog()).not.toContain('proof');
});

test("the upgrade page's search finds the requests that got past paths, and no ordinary one", () => {
  const line = (target) =>
    `::1 - - [24/Dec/2026:10:00:00 +0000] "GET ${target} HTTP/1.1" 200 6 "https://a.example.org/#b" "A b"\n`;
  const found = [
    ...[
      'ftp://localhost/members/a.html',
      '//me@localhost/members/a.html#',
      '//me@localhost/members/a.html',
      '/api//x/members',
      '/\\x5Cx/members',
      '/site/../members',
      '/site/%2E./members',
    ].map(line),
    '::1 [24/Dec/2026:10:00:00 +0000] "POST /api//me@localhost/members#" 303\n',
  ];
  const others = ['/members/a.html?from=https://a/../b', '/.well-known/a..b', '/'].map(line);
  const cwd = folderWith({ 'access.log': [...others, ...found].join('') });
  expect(String(execSync(snippet('CHANGELOG.md', 'grep -E'), { cwd }))).toBe(found.join(''));
});
