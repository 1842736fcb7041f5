// The tests that need another program, such as a browser or a database. Each has an npm script.
const project = require('./support/jest-project');

const FOLDERS = [
  'browser',
  'disks',
  'redis',
  'postgres',
  'nginx',
  'php',
  'next',
  'node24',
  'package',
];

const release = {
  ...project('release'),
  testMatch: ['release/*', 'programs/manual', 'php/*'].map(
    (name) => `<rootDir>/test/${name}.test.ts`,
  ),
  globals: { USES_PREVIOUS_MANUAL: true },
};

module.exports = {
  testTimeout: 60_000,
  projects: [...FOLDERS.map((folder) => project(folder)), release],
};
