import { spawnSync } from 'node:child_process';

test('random journeys of two people and three tabs in one browser break no promise', () => {
  const { stdout, stderr } = spawnSync(process.execPath, ['test/journeys/run.js', '300'], {
    encoding: 'utf8',
    timeout: 170_000,
  });
  expect(stderr + stdout).toContain('300 journeys, 0 with a broken promise');
  // A generator that never got as far as a promise would pass too.
  for (const promise of [1, 2, 3, 4]) {
    expect(stdout).toMatch(new RegExp(`^${promise}: .*: \\d{2,}$`, 'm'));
  }
}, 180_000);
