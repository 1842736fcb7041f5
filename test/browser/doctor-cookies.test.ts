import { run } from '../support/processes';
import { startLuminate } from '../support/site';
import { makeCertificate } from './two-sites';

// Here because it needs HTTPS. redirects.test.ts shows in Chromium why the advice is right.
test.each([
  ['None', 'pass', 'POST'],
  ['Lax', 'warn', 'GET'],
])(
  'for a SameSite=%s login cookie the doctor says %s, and picks %s',
  async (cookieSameSite, status, loginTestMethod) => {
    const { tls, certPath } = makeCertificate();
    const { options } = await startLuminate({ tls, cookieSameSite });
    const env = {
      NODE_EXTRA_CA_CERTS: certPath,
      LUMINATE_URL: options.luminateUrl,
      LUMINATE_API_KEY: options.apiKey,
      LUMINATE_API_SECRET: options.apiSecret,
      LUMINATE_TEST_USER_NAME: 'member',
      LUMINATE_TEST_PASSWORD: 'demo-member',
    };
    const report = JSON.parse(
      (await run(process.execPath, ['dist/cli/main.js', 'doctor', '--json'], { env })).stdout,
    );
    expect(report.checks).toContainEqual(expect.objectContaining({ name: 'cookies', status }));
    expect(report).toMatchObject({ ok: true, options: { loginTestMethod } });
  },
);
