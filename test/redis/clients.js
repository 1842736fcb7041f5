const Redis = require('ioredis');
const { createClient } = require('redis');

exports.CLIENTS = {
  async 'node-redis'(url) {
    const client = await createClient({ url })
      .on('error', () => {})
      .connect();
    return { sendCommand: (command) => client.sendCommand(command), close: () => client.destroy() };
  },
  async ioredis(url) {
    const client = new Redis(url, { lazyConnect: true }).on('error', () => {});
    await client.connect();
    return { sendCommand: (command) => client.call(...command), close: () => client.disconnect() };
  },
};
