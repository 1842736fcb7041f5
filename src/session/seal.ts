import {
  createCipheriv,
  createDecipheriv,
  createSecretKey,
  hkdfSync,
  randomBytes,
  type KeyObject,
} from 'node:crypto';

const FORMAT = '1.';
const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;

export interface Unsealed {
  readonly text: string;
  readonly usedOldSecret: boolean;
}

/** Encrypts and authenticates text as `1.` + base64url(IV, ciphertext, tag). */
export class Sealer {
  readonly #keys: KeyObject[];

  /** Keys differ by purpose and by audience, so nothing sealed for one opens as another. */
  constructor(secrets: readonly string[], purpose: 'session' | 'state', audience: string) {
    const info = `express-luminate-sso ${FORMAT}${purpose}`;
    this.#keys = secrets.map((secret) =>
      createSecretKey(Buffer.from(hkdfSync('sha256', secret, audience, info, 32))),
    );
  }

  seal(text: string): string {
    const iv = randomBytes(IV_BYTES);
    // A letter then follows the `1.`. With a digit or a dash there, some firewalls suspect SQL.
    iv.writeUInt8(iv.readUInt8() & 0x7f);
    const cipher = createCipheriv(CIPHER, this.#keys[0] as KeyObject, iv);
    const parts = [iv, cipher.update(text), cipher.final(), cipher.getAuthTag()];
    return FORMAT + Buffer.concat(parts).toString('base64url');
  }

  unseal(sealed: string): Unsealed | undefined {
    const bytes = Buffer.from(sealed.slice(FORMAT.length), 'base64url');
    // Node's decoder skips stray characters. A value is refused unless it is spelt exactly as we
    // wrote it.
    if (sealed !== FORMAT + bytes.toString('base64url')) return undefined;
    for (const key of this.#keys) {
      const text = decrypt(bytes, key);
      if (text) return { text, usedOldSecret: key !== this.#keys[0] };
    }
    return undefined;
  }
}

function decrypt(bytes: Buffer, key: KeyObject): string | undefined {
  try {
    const iv = bytes.subarray(0, IV_BYTES);
    const decipher = createDecipheriv(CIPHER, key, iv, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    const text = decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES));
    decipher.final();
    return text.toString();
  } catch {
    return undefined;
  }
}
