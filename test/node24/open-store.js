const { DatabaseSync } = require('node:sqlite');
const { sqliteStore } = require('../..');

module.exports = ({ path }) => sqliteStore({ database: new DatabaseSync(path) });
