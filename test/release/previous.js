const { execFileSync } = require('node:child_process');
const { existsSync, mkdirSync, rmSync } = require('node:fs');
const { join } = require('node:path');

/** The latest release, which today's code must run beside. */
const PREVIOUS_RELEASE = '59263b8';

const ROOT = join(__dirname, '../..');

/** Builds that commit from git with its own dependencies, once, and gives its folder. */
function buildPreviousRelease() {
  const folder = join(ROOT, 'reports/releases', PREVIOUS_RELEASE);
  if (existsSync(join(folder, 'dist/index.js'))) return folder;

  const git = (...args) => execFileSync('git', args, { cwd: ROOT, maxBuffer: Infinity });
  if (String(git('rev-parse', '--is-shallow-repository')).trim() === 'true') {
    git('fetch', '--unshallow');
  }
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-x'], { cwd: folder, input: git('archive', PREVIOUS_RELEASE) });
  // Its prepare script builds it.
  execFileSync('npm', ['ci', '--prefer-offline', '--no-audit'], { cwd: folder });
  return folder;
}

module.exports = { buildPreviousRelease };
