// Makes the request lines that wrk replays, through each app's own sign-in.
const { createHash } = require('node:crypto');
const { request } = require('undici');
const { OPTIONS } = require('./apps');

const UNRELATED =
  '_ga=GA1.2.1234567890.1700000000; _fbp=fb.1.1700000000000.987654321; consent=essential%2Canalytics';
const FIRST_ID = 1_000_000;

const sign = (text) =>
  createHash('md5')
    .update(text + OPTIONS.apiSecret)
    .digest('hex');
const line = (path, cookie) => `${path}\t${UNRELATED}${cookie ? `; ${cookie}` : ''}`;

async function call(port, path, options) {
  const { headers, body, statusCode } = await request(`http://127.0.0.1:${port}${path}`, options);
  const text = await body.text();
  if (statusCode >= 400) throw new Error(`${path} answered ${statusCode}: ${text}`);
  const cookie = [headers['set-cookie'] ?? []]
    .flat()
    .map((pair) => pair.split(';')[0])
    .join('; ');
  return { cookie, text, location: headers.location };
}

async function inBatches(count, make) {
  const lines = [];
  while (lines.length < count) {
    const ids = Array.from({ length: 20 }, (_, index) => String(FIRST_ID + lines.length + index));
    lines.push(...(await Promise.all(ids.map(make))).map(({ cookie }) => line('/members', cookie)));
  }
  return lines;
}

function ourSessions(port, count, clockAheadMs) {
  return inBatches(count, (cons_id) => {
    const timestamp = String(Math.floor((Date.now() + clockAheadMs) / 1000));
    const body = JSON.stringify({ cons_id, timestamp, signature: sign(cons_id + timestamp) });
    return call(port, '/auth/verify', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    });
  });
}

function peerSessions(port, count) {
  return inBatches(count, (id) => call(port, `/sign-in/${id}`));
}

/** Fresh callbacks, each with a proof of its own, as Luminate would send them. */
async function callbacks(port, count) {
  const { cookie, location } = await call(port, '/members');
  const { text } = await call(port, location.slice(OPTIONS.baseUrl.length), {
    headers: { cookie },
  });
  const [state] = /state=[\w.-]+/.exec(text);
  const ts = Math.floor(Date.now() / 1000);
  return Array.from({ length: count }, (_, index) => {
    const id = FIRST_ID + index;
    const query = `${state}&cons_id=${id}&proof_ts=${ts}&proof=${sign(`${id}${ts}`)}&ts=${ts}`;
    return line(`/auth/callback?${query}&signature=${sign(query)}`, cookie);
  });
}

module.exports = { anonymous: [line('/members')], callbacks, ourSessions, peerSessions };
