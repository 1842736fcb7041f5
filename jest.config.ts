import type { Config } from 'jest';

const source = {
  '^express-luminate-sso$': '<rootDir>/src/index.ts',
  '^express-luminate-sso/testing$': '<rootDir>/src/testing/index.ts',
};

const project = (displayName: string, folder: string, aliases = {}) => ({
  displayName,
  testMatch: [`<rootDir>/test/${folder}/**/*.test.ts`],
  roots: ['<rootDir>/src', `<rootDir>/test/${folder}`],
  transform: { '\\.ts$': '<rootDir>/test/support/transform.js' },
  moduleNameMapper: { ...source, ...aliases },
  testEnvironment: '<rootDir>/test/support/environment.js',
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
});

const config: Config = {
  testTimeout: 60_000,
  // More than a small machine has cores, because many tests wait for a deadline to run out.
  maxWorkers: 3,
  // Workers that free their memory at once can need more than jest's half a second to exit.
  // One that a test has left a server or a socket in never exits, and is still reported.
  workerGracefulExitTimeout: 5000,
  testSequencer: '<rootDir>/test/support/sequencer.js',
  projects: [
    project('express5', 'http'),
    project('express4', 'http', { '^express$': 'express4' }),
    project('programs', 'programs'),
    project('browser', 'browser'),
    project('redis', 'redis'),
    project('postgres', 'postgres'),
    project('nginx', 'nginx'),
    project('next', 'next'),
    project('node24', 'node24'),
    project('package', 'package'),
  ],
};

// Node 24 loads this file itself, and takes it for CommonJS as package.json says.
module.exports = config;
