import { cleanUp } from './cleanup';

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
