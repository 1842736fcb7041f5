// npm run bench [-- name ...]. docs/performance.md explains the method.
const { cpus } = require('node:os');
const { OPTIONS } = require('./apps');
const { loadForASecond, startRedis, startServer } = require('./harness');
const requests = require('./requests');

const ROUNDS = 15;
const WARM_UP_ROUNDS = 3;
const CACHE_FILLED = 110_000;
const LINES_PER_ROUND = 40_000;
const REDIS_PORT = 16_379;
const CLOCK_AHEAD_MS = 3_600_000;

const PEERS = ['cookie-session', 'passport', 'iron-session', 'express-openid-connect'];

// `sessions` are replayed in turn, so more of them than the cache holds means that it never hits.
const SUBJECTS = [
  { name: 'bare', app: 'bare', sessions: 1000 },
  { name: 'bare-settled', app: 'settled', sessions: 1000 },
  { name: 'guarded-unsettled', app: 'unsettled', sessions: 1000 },
  { name: 'guarded', app: 'ours', sessions: 1000 },
  { name: 'bare-anonymous', app: 'bare', sessions: 0, versus: 'bare-anonymous' },
  { name: 'unguarded', app: 'unguarded', sessions: 0, versus: 'bare-anonymous' },
  { name: 'redis', app: 'redis', sessions: 1000 },
  { name: '10k-sessions', app: 'ours', sessions: 10_000 },
  { name: '100k-sessions', app: 'ours', sessions: 100_000 },
  { name: 'cache-never-hits', app: 'ours', sessions: 120_000 },
  { name: 'redis-cache-never-hits', app: 'redis', sessions: 120_000 },
  { name: 'callback', app: 'ours', location: `${OPTIONS.baseUrl}/members` },
  ...PEERS.map((name) => ({ name, app: name })),
].map((subject) => ({ versus: 'bare', samples: [], ...subject }));

async function issueSessions(count) {
  const clockAheadMs = count > 1000 ? CLOCK_AHEAD_MS : 0;
  const issuer = await startServer('issuer', { clockAheadMs });
  const lines = await requests.ourSessions(issuer.port, count, clockAheadMs);
  issuer.stop();
  return lines;
}

async function measure(subject) {
  const { name, server, location } = subject;
  const lines = location
    ? await requests.callbacks(server.port, LINES_PER_ROUND)
    : Array.from(
        { length: Math.min(LINES_PER_ROUND, subject.lines.length) },
        (_, index) => subject.lines[(subject.from + index) % subject.lines.length],
      );
  const { rate, sent } = await loadForASecond({ port: server.port, lines, location });
  if (sent > lines.length && lines.length === LINES_PER_ROUND) {
    throw new Error(`${name} needs a larger LINES_PER_ROUND`);
  }
  subject.from += sent;
  return rate;
}

/** Three servers at a time: one left idle for long runs slowly when its turn comes. */
async function compare(bare, pair, redisUrl) {
  const subjects = [bare, ...pair];
  for (const subject of subjects) {
    subject.server = await startServer(subject.app, { redisUrl });
    subject.from = 0;
    if (PEERS.includes(subject.app)) {
      subject.lines = await requests.peerSessions(subject.server.port, 1000);
    }
    while (subject.from < Math.min(subject.sessions, CACHE_FILLED)) await measure(subject);
  }
  for (let round = 0; round < WARM_UP_ROUNDS; round++) {
    for (const subject of subjects) await measure(subject);
  }
  for (let round = 0; round < ROUNDS; round++) {
    await measureAround(bare, round % 2 ? pair.toReversed() : pair);
  }
  for (const subject of subjects) {
    subject.heapBytes = await subject.server.heapBytes();
    subject.server.stop();
  }
}

/** The machine's speed drifts, so each second is compared with the bare second next to it. */
async function measureAround(bare, [before, after]) {
  const rates = new Map();
  for (const subject of [before, bare, after].filter(Boolean)) {
    rates.set(subject, await measure(subject));
  }
  for (const [subject, rate] of rates) {
    subject.samples.push({ rate, share: rate / rates.get(bare) });
  }
}

function report(subjects) {
  const quantile = (values, at) =>
    values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * at)];
  const rows = subjects.map(({ name, versus, samples, heapBytes }) => {
    const shares = samples.map(({ share }) => share);
    const [low, median, high] = [0.25, 0.5, 0.75].map((at) => quantile(shares, at).toFixed(2));
    const bareHeap = subjects.find((subject) => subject.name === versus).heapBytes;
    const row = {
      'req/s': Math.round(
        quantile(
          samples.map(({ rate }) => rate),
          0.5,
        ),
      ),
      share: median,
      quartiles: `${low}-${high}`,
      'heap over bare, MB': ((heapBytes - bareHeap) / 1e6).toFixed(1),
    };
    return [name, row];
  });
  const express = require(`${process.env.BENCH_EXPRESS ?? 'express'}/package.json`).version;
  console.log(`Node ${process.version}, Express ${express}, ${cpus()[0].model}, ${ROUNDS} rounds`);
  console.table(Object.fromEntries(rows));
}

async function main(names) {
  const unknown = names.filter((name) => !SUBJECTS.some((subject) => subject.name === name));
  if (unknown.length > 0) {
    throw new Error(`Choose from: ${SUBJECTS.map(({ name }) => name).join(', ')}`);
  }
  const chosen = SUBJECTS.filter(({ name }) => names.length === 0 || names.includes(name));
  const subjects = SUBJECTS.filter((subject) =>
    chosen.some(({ name, versus }) => [name, versus].includes(subject.name)),
  );

  const redisUrl = subjects.some(({ app }) => app === 'redis')
    ? await startRedis(REDIS_PORT)
    : undefined;
  const most = Math.max(...subjects.map(({ sessions = 0 }) => sessions));
  const many = most > 1000 ? await issueSessions(most) : [];
  const few = await issueSessions(1000);
  for (const subject of subjects.filter(({ sessions }) => sessions !== undefined)) {
    const lines = (subject.sessions > 1000 ? many : few).slice(0, subject.sessions);
    subject.lines = subject.sessions ? lines : requests.anonymous;
  }

  for (const bare of subjects.filter(({ name, versus }) => name === versus)) {
    const others = subjects.filter((subject) => subject.versus === bare.name && subject !== bare);
    while (others.length > 0) {
      const pair = others.splice(0, 2);
      console.error(`Measuring ${pair.map(({ name }) => name).join(' and ')}`);
      await compare(bare, pair, redisUrl);
    }
  }
  report(subjects);
}

main(process.argv.slice(2)).then(() => process.exit());
