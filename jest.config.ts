// The tests that need nothing but Node. test/jest.integration.config.js has the others.
import type { Config } from 'jest';

// Node 24 loads this file itself, and takes it for CommonJS as package.json says.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const project = require('./test/support/jest-project');

const config: Config = {
  testTimeout: 60_000,
  // By default jest leaves a core idle, which on a small machine is half of them.
  maxWorkers: '100%',
  // Workers that free their memory at once can need more than jest's half a second to exit.
  // One that a test has left a server or a socket in never exits, and is still reported.
  workerGracefulExitTimeout: 5000,
  globalSetup: './test/support/own-temporary-folder.js',
  // The scripts in src/browser run only in a browser.
  collectCoverageFrom: ['src/**/*.ts', '!src/browser/**'],
  projects: [
    project('express5', 'http'),
    project('express4', 'http', { '^express$': 'express4' }),
    project('programs'),
  ],
};

module.exports = config;
