const { execFileSync } = require('node:child_process');
const { existsSync, mkdirSync, rmSync } = require('node:fs');
const { join } = require('node:path');

/** The latest release, whose manual's programs must still run, and which the benchmark compares with. */
const PREVIOUS_RELEASE = '59263b8';

const ROOT = join(__dirname, '../..');

function git(...args) {
  return execFileSync('git', args, { cwd: ROOT, maxBuffer: Infinity });
}

function fetchHistory() {
  const isShallow = String(git('rev-parse', '--is-shallow-repository')).trim() === 'true';
  if (isShallow) git('fetch', '--unshallow');
}

function pagesOfPreviousRelease() {
  fetchHistory();
  const names = String(git('ls-tree', '--name-only', PREVIOUS_RELEASE, 'README.md', 'docs/'));
  return names.split('\n').filter((name) => name.endsWith('.md'));
}

function readPreviousRelease(path) {
  fetchHistory();
  return String(git('show', `${PREVIOUS_RELEASE}:${path}`));
}

/** Builds that commit from git with its own dependencies, once, and gives its folder. */
function buildPreviousRelease() {
  const folder = join(ROOT, 'reports/releases', PREVIOUS_RELEASE);
  if (existsSync(join(folder, 'dist/index.js'))) return folder;

  fetchHistory();
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-x'], { cwd: folder, input: git('archive', PREVIOUS_RELEASE) });
  // Its prepare script builds it.
  execFileSync('npm', ['ci', '--prefer-offline', '--no-audit'], { cwd: folder });
  return folder;
}

module.exports = { buildPreviousRelease, pagesOfPreviousRelease, readPreviousRelease };
