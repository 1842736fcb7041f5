const { join } = require('node:path');
const project = require('../support/jest-project');

// Stryker takes a single project, and would run all of its tests for a mutant that is already dead.
module.exports = {
  ...project('express5', 'http'),
  testTimeout: 20_000,
  runner: join(__dirname, 'runner.js'),
  testEnvironment: join(__dirname, 'environment.js'),
};
