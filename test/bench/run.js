// npm run bench [-- name ...]. docs/performance.md explains the method.
const { cpus } = require('node:os');
const { buildPreviousRelease } = require('../release/previous');
const { OPTIONS } = require('./apps');
const { reportCounts } = require('./counts');
const { loadForASecond, sqlitePath, startPostgres, startRedis, startServer } = require('./harness');
const requests = require('./requests');

const ROUNDS = 15;
const WARM_UP_ROUNDS = 3;
const CACHE_FILLED = 110_000;
const LINES_PER_ROUND = 60_000;
const REDIS_PORT = 16_379;
const POSTGRES_PORT = 15_432;
const NODE = parseInt(process.versions.node);
const CLOCK_AHEAD_MS = 3_600_000;

const PEERS = ['cookie-session', 'passport', 'iron-session', 'express-openid-connect'];

// `sessions` are replayed in turn, so more of them than the cache holds means that it never hits.
// `versus` names the app that a subject is compared with, and `only` says where it makes sense. That
// app gets at most 1,000 sessions, or with `isLikeForLike` the very same requests.
const SUBJECTS = [
  { name: 'guarded', app: 'ours' },
  { name: 'floor', app: 'floor' },
  { name: 'guarded-vs-floor', app: 'ours', versus: 'floor' },
  { name: 'guarded-vs-previous', app: 'ours', versus: 'previous' },
  // It takes seconds to go through this many sessions, so no check's result can be reused.
  {
    name: 'no-reuse-vs-previous',
    app: 'ours',
    versus: 'previous',
    sessions: 50_000,
    isLikeForLike: true,
  },
  {
    name: 'memory-no-reuse-vs-previous',
    app: 'memory',
    versus: 'previous',
    sessions: 50_000,
    isLikeForLike: true,
  },
  {
    name: 'ten-times-the-entries',
    app: '50k-entries',
    versus: '5k-entries',
    sessions: 50_000,
    isLikeForLike: true,
  },
  { name: 'bare-settled', app: 'settled', only: NODE <= 22 },
  { name: 'guarded-unsettled', app: 'unsettled', only: NODE <= 22 },
  { name: 'unguarded', app: 'unguarded', sessions: 0 },
  { name: 'redis', app: 'redis' },
  { name: 'sqlite-vs-redis', app: 'sqlite', versus: 'redis', only: NODE >= 24 },
  { name: 'postgres-vs-redis', app: 'postgres', versus: 'redis' },
  { name: '10k-sessions', app: 'ours', sessions: 10_000 },
  { name: '100k-sessions', app: 'ours', sessions: 100_000 },
  { name: 'cache-never-hits', app: 'ours', sessions: 120_000 },
  { name: 'redis-cache-never-hits', app: 'redis', sessions: 120_000 },
  { name: 'callback', app: 'ours', location: `${OPTIONS.baseUrl}/members` },
  {
    name: 'callback-vs-previous',
    app: 'ours',
    versus: 'previous',
    location: `${OPTIONS.baseUrl}/members`,
    isLikeForLike: true,
  },
  ...PEERS.map((name) => ({ name, app: name })),
]
  .filter(({ only = true }) => only)
  .map((subject) => ({ versus: 'bare', sessions: 1000, samples: [], ...subject }));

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
async function compare(base, pair, settings) {
  const subjects = [base, ...pair];
  for (const subject of subjects) {
    subject.server = await startServer(subject.app, settings);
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
    await measureAround(base, round % 2 ? pair.toReversed() : pair);
  }
  const baseHeap = await base.server.heapBytes();
  for (const subject of pair) subject.extraHeap = (await subject.server.heapBytes()) - baseHeap;
  for (const { server } of subjects) server.stop();
}

/** The machine's speed drifts, so each second is compared with the base's second next to it. */
async function measureAround(base, [before, after]) {
  const beforeRate = await measure(before);
  const baseRate = await measure(base);
  before.samples.push({ rate: beforeRate, baseRate });
  after?.samples.push({ rate: await measure(after), baseRate });
}

function report(subjects) {
  const quantile = (values, at) =>
    values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * at)];
  const rows = subjects.map(({ name, versus, samples, extraHeap }) => {
    const shares = samples.map(({ rate, baseRate }) => rate / baseRate);
    const [low, median, high] = [0.25, 0.5, 0.75].map((at) => quantile(shares, at).toFixed(2));
    const medianOf = (field) =>
      Math.round(
        quantile(
          samples.map((sample) => sample[field]),
          0.5,
        ),
      );
    const row = {
      'req/s': medianOf('rate'),
      versus: `${versus}, ${medianOf('baseRate')}`,
      share: median,
      quartiles: `${low}-${high}`,
      'more µs': quantile(
        samples.map(({ rate, baseRate }) => 1e6 / rate - 1e6 / baseRate),
        0.5,
      ).toFixed(0),
      'more heap, MB': (extraHeap / 1e6).toFixed(1),
    };
    return [name, row];
  });
  const express = require(`${process.env.BENCH_EXPRESS ?? 'express'}/package.json`).version;
  console.log(`Node ${process.version}, Express ${express}, ${cpus()[0].model}, ${ROUNDS} rounds`);
  console.table(Object.fromEntries(rows));
}

async function main(names) {
  const known = [...SUBJECTS.map(({ name }) => name), 'counts'];
  if (names.some((name) => !known.includes(name))) {
    throw new Error(`On this Node, choose from: ${known.join(', ')}`);
  }
  const wantsCounts = names.length === 0 || names.includes('counts');
  const subjects = SUBJECTS.filter(({ name }) => names.length === 0 || names.includes(name));
  const uses = (wanted) => subjects.some(({ app, versus }) => [app, versus].includes(wanted));
  const settings = {
    sqlitePath,
    previousFolder: uses('previous') && buildPreviousRelease(),
    redisUrl: uses('redis') && (await startRedis(REDIS_PORT)),
    postgresUrl: (wantsCounts || uses('postgres')) && (await startPostgres(POSTGRES_PORT)),
  };

  const most = Math.max(...subjects.map(({ sessions }) => sessions));
  const many = most > 1000 ? await issueSessions(most) : [];
  const few = await issueSessions(1000);
  const linesFor = (count) =>
    count ? (count > 1000 ? many : few).slice(0, count) : requests.anonymous;

  // Two subjects share a base if it is the same app, and is sent the same kind of request.
  const baseOf = ({ name, versus, sessions, isLikeForLike }) =>
    isLikeForLike ? name : `${versus} ${Math.min(sessions, 1000)}`;
  for (const key of new Set(subjects.map(baseOf))) {
    const group = subjects.filter((subject) => baseOf(subject) === key);
    for (const subject of group) subject.lines = linesFor(subject.sessions);
    const [first] = group;
    const sessions = Math.min(first.sessions, 1000);
    const load = first.isLikeForLike ? first : { sessions, lines: linesFor(sessions) };
    const base = { ...load, name: key, app: first.versus };
    while (group.length > 0) {
      const pair = group.splice(0, 2);
      console.error(`Measuring ${pair.map(({ name }) => name).join(' and ')}`);
      await compare(base, pair, settings);
    }
  }
  if (subjects.length > 0) report(subjects);
  if (wantsCounts) await reportCounts({ ...settings, sqlitePath: NODE >= 24 && sqlitePath });
}

main(process.argv.slice(2)).then(() => process.exit());
