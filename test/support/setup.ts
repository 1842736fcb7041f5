import { cleanUp } from './cleanup';

// Jest would compile these afresh for each test file, and keep every copy until its worker ends.
for (const name of ['express', 'fast-check', 'fast-xml-parser', 'supertest', 'undici', 'zod']) {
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
