const { APPS } = require('./apps');

const [name, settings] = process.argv.slice(2);

Promise.resolve(APPS[name](JSON.parse(settings))).then((app) => {
  const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port));
});

process.on('message', () => {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  process.send(heapUsed + arrayBuffers);
});
process.on('disconnect', () => process.exit());
