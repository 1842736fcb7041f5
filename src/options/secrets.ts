// Whoever guesses either secret can sign in as anybody.

/** One graphics card tries every secret of eight letters within an hour. */
export const SHORTEST_API_SECRET = 12;
export const SAFE_API_SECRET_LENGTH = 20;

const PLACEHOLDER =
  /(?<![a-z])(change|replace)[-_ ]?(me|this)|(change|replace)[-_ ]?(me|this)(?![a-z])|placeholder|^(your|insert|enter)[-_ ].*(secret|key)|^<[\w -]+>$/i;
/** What a host or a secret manager should have replaced with the secret itself. */
const REFERENCE =
  /^(@Microsoft\.KeyVault\(|\$?\{\{.+\}\}$|\$[{(].+[})]$|\$[A-Z]+_[A-Z\d_]+$|%[A-Z]+_[A-Z\d_]+%$|[a-z+]{2,}:\/\/|arn:aws|projects\/.+\/secrets\/)/;

/** What is wrong with a secret that others could know, in words that do not quote it. */
export function faultOfSecret(secret: string): string | undefined {
  if (REFERENCE.test(secret)) {
    return 'is a reference to a secret, which nothing has resolved: check that your host may read it';
  }
  return PLACEHOLDER.test(secret)
    ? 'is a placeholder: put the real secret in its place'
    : undefined;
}
