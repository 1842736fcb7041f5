import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { afterTest } from './cleanup';
import { listen } from './servers';
import { startSite } from './site';

/** A proxy to loopback, by tunnel or by forwarding, that counts what it is asked for. */
async function startProxy() {
  const proxy = { uses: 0 };
  const server = createServer((req, res) => {
    proxy.uses++;
    const { port, pathname, search } = new URL(req.url);
    const onward = {
      host: '127.0.0.1',
      port,
      path: pathname + search,
      method: req.method,
      headers: req.headers,
    };
    req.pipe(
      request(onward, (answer) => answer.pipe(res.writeHead(answer.statusCode, answer.headers))),
    );
  }).on('connect', (req, socket) => {
    proxy.uses++;
    const onward = connect(Number(req.url.split(':')[1]), '127.0.0.1');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket
      .on('error', () => {})
      .pipe(onward.on('error', () => {}))
      .pipe(socket);
  });
  proxy.url = `http://127.0.0.1:${await listen(server)}`;
  return proxy;
}

/** What the `dispatcher` option must do with a major version of undici. */
export function dispatcherContract({ Agent, ProxyAgent }) {
  async function firstNameThrough(dispatcher) {
    afterTest(() => dispatcher.destroy());
    const site = await startSite({ serverApi: true, identityProof: 'back-channel', dispatcher });
    return (await (await site.signedIn()).user()).firstName;
  }

  test('an Agent makes the calls', async () => {
    expect(await firstNameThrough(new Agent())).toBe('Demo');
  });

  test('a ProxyAgent sends them through its proxy', async () => {
    const proxy = await startProxy();
    expect(await firstNameThrough(new ProxyAgent(proxy.url))).toBe('Demo');
    expect(proxy.uses).toBeGreaterThan(0);
  });
}
