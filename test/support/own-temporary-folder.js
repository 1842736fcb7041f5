const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const folder = mkdtempSync(join(tmpdir(), 'luminate-sso-tests-'));
process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

/** An app whose Luminate is no simulator of its own process keeps files, which no later run may find. */
module.exports = () => {
  process.env.TMPDIR = folder;
};
