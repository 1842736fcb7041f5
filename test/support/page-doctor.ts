import { allVariables, cli } from './doctor';

export const PAGE_CHECKS = [
  'stranger',
  'sign-in',
  'callback',
  'session',
  'caches',
  'spellings',
  'sign-out',
];
export const ALL_PASS = Object.fromEntries(PAGE_CHECKS.map((name) => [name, 'pass']));

/** Runs `doctor --page`, and gives the checks of the page by name. */
export async function doctorOnPage(
  { luminate, url },
  page,
  { env = {}, flags = [], run = cli } = {},
) {
  const { status, stdout, stderr } = await run(
    ['doctor', '--json', '--page', new URL(page, url).href, ...flags],
    { ...(luminate && allVariables(luminate)), LUMINATE_BASE_URL: url, ...env },
  );
  const report = JSON.parse(stdout);
  const checks = report.checks.filter(({ name }) => name.startsWith('page: '));
  const failure = checks.find((check) => check.status === 'fail');
  return {
    status,
    printed: stdout + stderr,
    verdict: report.verdict,
    statuses: Object.fromEntries(checks.map((check) => [check.name.slice(6), check.status])),
    failure: failure && `${failure.name}: ${failure.detail} Fix: ${failure.fix}`,
  };
}

export function expectPass({ status, statuses, failure, verdict }) {
  expect({ failure, statuses, status }).toEqual({
    failure: undefined,
    statuses: ALL_PASS,
    status: 0,
  });
  expect(verdict).toContain('The running site keeps that page private.');
}

export function expectFailure({ status, failure, verdict }, pattern) {
  expect([failure, status, verdict]).toEqual([
    expect.stringMatching(pattern),
    1,
    'The running site has failed a check.',
  ]);
}
