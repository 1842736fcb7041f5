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
  'types',
  'package',
];

module.exports = { testTimeout: 60_000, projects: FOLDERS.map((folder) => project(folder)) };
