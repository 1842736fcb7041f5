import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { ROOT, start } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { OFFLINE_OPTIONS } from '../support/site';

test('a server that is bundled, minified and keeps names serves a working script', async () => {
  const outfile = join(scratchFolder(), 'server.js');
  const contents = `
    const sso = require('./dist').luminateSso(${JSON.stringify(OFFLINE_OPTIONS)});
    const server = require('express')().use(sso)
      .listen(0, '127.0.0.1', () => console.log('port ' + server.address().port + '.'));`;
  const options = { bundle: true, minify: true, keepNames: true, platform: 'node', outfile };
  buildSync({ ...options, stdin: { contents, resolveDir: ROOT } });
  const { stdout } = await start(process.execPath, [outfile], /port \d+\./);
  const script = await fetch(`http://127.0.0.1:${/\d+/.exec(stdout)[0]}/auth/client.js`);

  const location = { assign: jest.fn() };
  const page = {
    window: {},
    location,
    URLSearchParams,
    addEventListener() {},
    document: { documentElement: { lang: '' } },
  };
  runInNewContext(await script.text(), page);
  page.window.luminateSso.login('/a');
  expect(location.assign.mock.calls).toEqual([['/auth/login?returnTo=%2Fa']]);
});
