import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { afterTest } from './cleanup';
import { readText } from './visitor';

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => {
    server.closeAllConnections();
    server.close();
  });
  return server.address().port;
}

export async function serve(handler) {
  return `http://127.0.0.1:${await listen(createServer(handler))}`;
}

// From 32768 up, the system gives any unused port to whoever connects or listens on port 0.
// Each jest worker therefore has a thousand ports of its own, between 20000 and 31999.
const FIRST_PORT = 20_000 + (Number(process.env.JEST_WORKER_ID) % 12) * 1000;
// A start of its own keeps this run away from the ports of another run on the same machine.
let portCounter = process.pid;

/** A port that nobody listens on, and that no other test will take in the meantime. */
export async function freePort() {
  const port = FIRST_PORT + (portCounter++ % 1000);
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    if (error.code === 'EADDRINUSE') return freePort();
    throw error;
  }
  await once(server.close(), 'close');
  return port;
}

/** Sends a request line exactly as it is written, and gives the whole response. */
export function rawRequest(port, line, ...headers) {
  const socket = connect(port, '127.0.0.1');
  const lines = [`${line} HTTP/1.1`, 'Host: example.org', 'Connection: close', ...headers];
  socket.write(`${lines.join('\r\n')}\r\n\r\n`);
  return readText(socket);
}

/** Waits for a condition, failing with its last error after `ms`. */
export async function eventually(check, ms = 15_000) {
  const deadline = performance.now() + ms;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  }
}

/** Middleware that does what nginx's usual `rewrite ^([^.]*[^/])$ $1/ permanent` does. */
export function addSlashByRedirect(req, res, next) {
  if (!/^[^.]*[^/.]$/.test(req.path)) return next();
  res.writeHead(301, { location: req.url.replace(/\?|$/, '/$&') }).end();
}

/** Sends a GET as it is written, and follows one 308. A second one would be a fault, and is returned. */
export async function rawGet(port, target, ...headers) {
  const answer = await rawRequest(port, `GET ${target}`, ...headers);
  if (!answer.startsWith('HTTP/1.1 308')) return answer;
  const asked = `http://example.org${target.replace(/^https?:\/\/[^/]*/i, '')}`;
  const { host, pathname, search } = new URL(/^Location: (.*)/m.exec(answer)[1], asked);
  expect(host).toBe('example.org');
  return rawRequest(port, `GET ${pathname}${search}`, ...headers);
}
