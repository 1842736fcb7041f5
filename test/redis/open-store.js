const { redisStore } = require('express-luminate-sso');
const { CLIENTS } = require('./clients');

module.exports = async ({ client, url }) =>
  redisStore({ sendCommand: (await CLIENTS[client](url)).sendCommand });
