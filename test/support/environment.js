const { AsyncLocalStorage } = require('node:async_hooks');
const { TestEnvironment } = require('jest-environment-node');

// Express is loaded outside each test's sandbox, and would take a test's promise for a foreign one.
process.env.NO_DEPRECATION = 'router';

// Jest makes an AsyncLocalStorage for each test file and never disables it. Before Node 24, each one
// that is left enabled slows down every promise in the worker.
const storagesInUse = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
  storagesInUse.add(this);
  return run.apply(this, args);
};

/** Lends each test file Node's own `require`, whose cache lasts as long as the worker does. */
module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.requireOncePerWorker = require;
  }

  async teardown() {
    for (const storage of storagesInUse) storage.disable();
    storagesInUse.clear();
    await super.teardown();
  }
};
