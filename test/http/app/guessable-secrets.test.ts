import { luminateSso } from 'express-luminate-sso';
import fc from 'fast-check';
import { OFFLINE_OPTIONS } from '../../support/site';

const create = (options) => luminateSso({ ...OFFLINE_OPTIONS, ...options });

test.each([
  ['apiSecret', 'charity1', 'has under 12 characters'],
  ['apiSecret', [OFFLINE_OPTIONS.apiSecret, 'elevenchars'], 'has under 12 characters'],
  ['apiSecret', '<paste the key here>', 'is a placeholder'],
  ['apiSecret', 'YOUR_LUMINATE_API_SECRET', 'is a placeholder'],
  ['sessionSecret', 'Change me to a long and random value', 'is a placeholder'],
  ['sessionSecret', 'replace-this-with-32-random-characters', 'is a placeholder'],
  [
    'sessionSecret',
    '@Microsoft.KeyVault(SecretUri=https://a.example.org/secrets/b)',
    'is a reference',
  ],
  ['sessionSecret', '{{resolve:secretsmanager:members:SecretString}}', 'is a reference'],
  ['sessionSecret', '${{ secrets.LUMINATE_SESSION_SECRET }}', 'is a reference'],
  ['sessionSecret', '$(openssl rand -hex 32 | tr -d newline)', 'is a reference'],
  ['sessionSecret', 'op://production/members-site/session', 'is a reference'],
  ['sessionSecret', 'arn:aws:ssm:eu-west-1:123456789012:parameter/a', 'is a reference'],
  ['apiSecret', '${LUMINATE_KEY}', 'is a reference'],
  ['apiSecret', '$LUMINATE_KEY', 'is a reference'],
  ['apiSecret', '%LUMINATE_KEY%', 'is a reference'],
])('%s %j is refused on a public address, and is not quoted', (name, secret, fault) => {
  const start = () => create({ [name]: secret });
  expect(start).toThrow(expect.objectContaining({ code: 'invalid_options' }));
  expect(start).toThrow(`${name} ${fault}`);
  expect(start).toThrow(
    expect.objectContaining({ message: expect.not.stringContaining([secret].flat().at(-1)) }),
  );
  expect(create({ [name]: secret, baseUrl: 'http://localhost:3000' })).toBeInstanceOf(Function);
});

test('no random secret of 12 characters or more is refused', () => {
  const secret = fc.stringMatching(/^[\w$%+/=@#!.-]{12,40}$/);
  const property = fc.property(secret, (apiSecret) => void create({ apiSecret }));
  fc.assert(property, {
    seed: 20_261_231,
    numRuns: 300,
    examples: [['$ecret$Word1'], ['%x7Kq_9LmZ2%']],
  });
});

test('a passphrase is no placeholder', () => {
  expect(create({ sessionSecret: 'our exchange members love 7 purple otters' })).toBeInstanceOf(
    Function,
  );
});
