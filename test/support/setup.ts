import { cleanUp } from './cleanup';

// Jest would compile these afresh for each test file, and keep every copy until its worker ends.
const LIBRARIES = [
  'compression',
  'cookie-parser',
  'express',
  'fast-check',
  'fast-xml-parser',
  'http-proxy-middleware',
  'supertest',
  'typescript',
  'undici',
  'ws',
  'zod',
];
for (const name of LIBRARIES) {
  jest.doMock(name, () => globalThis.requireOncePerWorker(require.resolve(name)));
}

// A developer's own settings must not point a test at a real site.
for (const name of Object.keys(process.env)) {
  if (name.includes('LUMINATE_')) delete process.env[name];
}

beforeEach(() => {
  jest.spyOn(console, 'warn').mockImplementation(() => {});
});

afterEach(async () => {
  jest.restoreAllMocks();
  await cleanUp();
});
