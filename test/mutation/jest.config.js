const { join } = require('node:path');

// Node 24 reads TypeScript by itself.
if (!process.features.typescript) require('ts-node/register/transpile-only');
const { projects } = require('../../jest.config.ts');

// Stryker takes a single project, and would run all of its tests for a mutant that is already dead.
module.exports = {
  ...projects[0],
  rootDir: join(__dirname, '../..'),
  testTimeout: 20_000,
  runner: join(__dirname, 'runner.js'),
  testEnvironment: join(__dirname, 'environment.js'),
};
