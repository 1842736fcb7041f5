const { default: JestRunner } = require('jest-runner');

// Neighbouring mutants tend to die in the same file, so the latest killer goes first.
const killers = [];

/** Stops at the first test file that fails. */
module.exports = class extends JestRunner {
  async runTests(tests, ...rest) {
    let killer;
    this.on('test-file-success', ([{ path }, result]) => {
      if (result.numFailingTests > 0) killer = path;
    });
    const rank = ({ path }) => killers.lastIndexOf(path);
    for (const test of tests.toSorted((a, b) => rank(b) - rank(a))) {
      await super.runTests([test], ...rest);
      if (killer) return void killers.push(killer);
    }
  }
};
