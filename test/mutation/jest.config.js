import { join } from 'node:path';
import config from '../../jest.config';

// Stryker takes a single project, and would run all of its tests for a mutant that is already dead.
export default {
  ...config.projects[0],
  rootDir: join(__dirname, '../..'),
  testTimeout: 20_000,
  runner: join(__dirname, 'runner.js'),
  testEnvironment: join(__dirname, 'environment.js'),
};
