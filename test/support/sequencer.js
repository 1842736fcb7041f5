const { default: Sequencer } = require('@jest/test-sequencer');

const isProgram = ({ context }) => context.config.displayName.name === 'programs';

/**
 * Starts the tests of programs first. Jest takes a short file for a quick one, so it would leave
 * these slow ones to run alone at the end.
 */
module.exports = class extends Sequencer {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => isProgram(b) - isProgram(a));
  }
};
