// Random journeys of two people and three tabs in one browser, against the built package.
// Usage: node test/journeys/run.js [journeys] [seed]. Each kind of failure is shrunk and shown.
const fc = require('fast-check');
const { Browser } = require('./browser');
const { BrokenPromise, Promises } = require('./promises');
const { ACTIONS, anyJourney } = require('./steps');
const { World } = require('./world');

const BATCH = 100;
const MOST_SHOWN = 8;

/** Every journey ends with all tabs finishing, and with somebody new who logs in at Luminate. */
const ENDING = [
  ...[0, 1, 2].map((tab) => ({ action: 'resume', tab, moments: Infinity })),
  { action: 'mend' },
  { action: 'wait', seconds: 1 },
  { action: 'wait', seconds: 900 },
  { action: 'logInAtLuminate', person: 'Bo', remembers: false, thenOpens: '/news' },
];

async function play(world, setUp, steps) {
  world.reset(setUp);
  const promises = new Promises(world, setUp);
  const browser = (promises.browser = new Browser(world, setUp, promises));
  const story = [JSON.stringify(setUp)];
  const scene = { world, browser, promises, newcomers: 0, say: (line) => story.push(line) };
  try {
    for (const step of [...steps, ...ENDING]) {
      world.now += 200;
      await ACTIONS[step.action](scene, step);
    }
    return { counts: promises.counts };
  } catch (error) {
    if (!(error instanceof BrokenPromise)) throw error;
    return { counts: promises.counts, broken: error.message, story };
  }
}

/** Drops steps, and then lets held ones run through, for as long as the same promise breaks. */
async function shrink(world, setUp, steps, broken) {
  const simpler = steps.flatMap((step, index) => [
    steps.toSpliced(index, 1),
    ...(step.moments < Infinity ? [steps.with(index, { ...step, moments: Infinity })] : []),
    ...(step.twice ? [steps.with(index, { ...step, twice: 0 })] : []),
  ]);
  for (const candidate of simpler) {
    const result = await play(world, setUp, candidate);
    if (result.broken === broken) return shrink(world, setUp, candidate, broken);
  }
  return (await play(world, setUp, steps)).story;
}

async function main(total = 300, seed = 1) {
  const world = await new World().start();
  const counts = {};
  let failed = 0;
  for (let done = 0; done < total; done += BATCH) {
    const numRuns = Math.min(BATCH, total - done);
    for (const [setUp, steps] of fc.sample(anyJourney, { seed: seed + done, numRuns })) {
      const { broken, ...result } = await play(world, setUp, steps);
      for (const [what, count] of Object.entries(result.counts)) {
        counts[what] = (counts[what] ?? 0) + count;
      }
      if (!broken) continue;
      console.log(`\nBroken promise ${broken}`);
      if (++failed > (process.env.SHOW ?? MOST_SHOWN)) continue;
      console.log((await shrink(world, setUp, steps, broken)).join('\n'));
    }
  }
  for (const [what, count] of Object.entries(counts).sort()) console.log(`${what}: ${count}`);
  console.log(`${total} journeys, ${failed} with a broken promise`);
  process.exit(failed > 0 ? 1 : 0);
}

void main(...process.argv.slice(2).map(Number));
