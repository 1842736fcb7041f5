const { default: JestRunner } = require('jest-runner');

// Neighbouring mutants tend to die in the same file, so the latest killer goes first.
const killers = [];
/** The names of each file's tests, once it has been run. */
const namesIn = new Map();

/** Stops at the first test file that fails, and loads none that has no test for this mutant. */
module.exports = class extends JestRunner {
  async runTests(tests, ...rest) {
    let killer;
    this.on('test-file-success', ([{ path }, { numFailingTests, testResults }]) => {
      if (numFailingTests > 0) killer = path;
      else if (testResults.length > 0) {
        namesIn.set(
          path,
          testResults.map((test) => test.fullName),
        );
      }
    });
    const wanted = new RegExp(this._globalConfig.testNamePattern ?? '', 'i');
    const rank = ({ path }) => killers.lastIndexOf(path);
    for (const test of tests.toSorted((a, b) => rank(b) - rank(a))) {
      if (namesIn.get(test.path)?.every((name) => !wanted.test(name))) continue;
      await super.runTests([test], ...rest);
      if (killer) return void killers.push(killer);
    }
  }
};
