// Has jest compile TypeScript with esbuild. Types are left to tsc, which checks the source alone.
const { createHash } = require('node:crypto');
const { transformSync, version } = require('esbuild');

const OPTIONS = { loader: 'ts', format: 'cjs', target: 'es2023', sourcemap: 'inline' };

module.exports = {
  process: (source, sourcefile) => transformSync(source, { ...OPTIONS, sourcefile }),
  getCacheKey: (source, path) =>
    createHash('sha256')
      .update(JSON.stringify([version, OPTIONS, path, source]))
      .digest('hex'),
};
