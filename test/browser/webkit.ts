import { spawn } from 'node:child_process';
import { afterTest } from '../support/cleanup';
import { scratchFolder } from '../support/scratch';
import { eventually, freePort } from '../support/servers';
import { findProgram } from './two-sites';

/** WebKitGTK's MiniBrowser under a virtual display, driven by plain WebDriver calls. */
export async function openWebKit() {
  const port = await freePort();
  const command = ['-a', findProgram('WebKitWebDriver'), `--port=${port}`, '--host=127.0.0.1'];
  const env = { ...process.env, HOME: scratchFolder(), no_proxy: '*', NO_AT_BRIDGE: '1' };
  // A process group of its own, so that the display and the browser end with it.
  const driver = spawn(findProgram('xvfb-run'), command, { detached: true, stdio: 'ignore', env });
  afterTest(() => process.kill(-driver.pid));

  async function call(path, body?, method = 'POST') {
    const options = {
      method,
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(path ? 10_000 : 60_000),
    };
    const { value } = await (
      await fetch(`http://127.0.0.1:${port}/session${path}`, options)
    ).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  // A script that is sent while a page is being left may never answer, and has to be sent again.
  const timeouts = { script: 3000 };
  const capabilities = {
    alwaysMatch: { acceptInsecureCerts: true, pageLoadStrategy: 'none', timeouts },
  };
  const { sessionId } = await eventually(() => call('', { capabilities }));
  afterTest(() => call(`/${sessionId}`, undefined, 'DELETE'));

  async function act(selector, action, body = {}) {
    const found = await call(`/${sessionId}/element`, { using: 'css selector', value: selector });
    await call(`/${sessionId}/element/${Object.values(found)[0]}/${action}`, body);
  }
  const evaluate = (code) =>
    call(`/${sessionId}/execute/sync`, { script: `return ${code}`, args: [] });
  const pageState =
    '[document.readyState, document.querySelector("h1").textContent, location.pathname]';
  return {
    go: (url) => call(`/${sessionId}/url`, { url }),
    evaluate,
    type: (selector, text) => act(selector, 'value', { text }),
    click: (selector) => act(selector, 'click'),
    expectPage: (heading, path) =>
      eventually(async () =>
        expect(await evaluate(pageState)).toEqual(['complete', heading, path]),
      ),
  };
}
