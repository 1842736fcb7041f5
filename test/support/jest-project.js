const { join } = require('node:path');

const babel = {
  presets: [['@babel/preset-typescript', { allowDeclareFields: true }]],
  plugins: ['@babel/plugin-transform-modules-commonjs'],
};

/** A jest project for the tests in one folder of `test`. They import the package from `src`. */
module.exports = (displayName, folder = displayName, aliases = {}) => ({
  displayName,
  rootDir: join(__dirname, '../..'),
  testMatch: [`<rootDir>/test/${folder}/**/*.test.ts`],
  // These hold copies of the whole project.
  modulePathIgnorePatterns: ['<rootDir>/reports/', '<rootDir>/.stryker-tmp/'],
  transform: { '\\.ts$': ['babel-jest', babel] },
  moduleNameMapper: {
    '^express-luminate-sso$': '<rootDir>/src/index.ts',
    '^express-luminate-sso/testing$': '<rootDir>/src/testing/index.ts',
    ...aliases,
  },
  setupFilesAfterEnv: ['<rootDir>/test/support/setup.ts'],
});
