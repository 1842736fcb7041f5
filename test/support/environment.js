const { TestEnvironment } = require('jest-environment-node');

// Express is loaded outside each test's sandbox, and would take a test's promise for a foreign one.
process.env.NO_DEPRECATION = 'router';

/** Lends each test file Node's own `require`, whose cache lasts as long as the worker does. */
module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.requireOncePerWorker = require;
  }
};
